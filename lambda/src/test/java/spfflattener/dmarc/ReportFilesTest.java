package spfflattener.dmarc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import spfflattener.dns.DomainName;
import spfflattener.testing.Checkout;
import spfflattener.testing.Dmarc;
import spfflattener.testing.Spf;

class ReportFilesTest {
  private static final String REPORT =
      Dmarc.report("one.example", "1", 0, Dmarc.row("192.0.2.1", 3, "example.com"));

  @TempDir Path folder;
  private final List<Heading> reports = new ArrayList<>();
  private final List<Row> rows = new ArrayList<>();
  private final List<String> skipped = new ArrayList<>();

  private void read(Path path) {
    List<Row> open = new ArrayList<>();
    ReportSink sink =
        new ReportSink() {
          @Override
          public void begin() {
            open.clear();
          }

          @Override
          public void row(Heading heading, Row row) {
            open.add(row);
          }

          @Override
          public void end(Heading heading) {
            reports.add(heading);
            rows.addAll(open);
          }

          @Override
          public void skip(String file, String reason) {
            skipped.add(Path.of(file).getFileName() + ": " + reason);
          }
        };
    new ReportFiles(() -> null, sink, unused -> {}).read(path.toString());
  }

  private void read(byte[] content) throws IOException {
    read(Files.write(folder.resolve("report"), content));
  }

  private static byte[] zip(byte[]... entries) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(bytes)) {
      for (int i = 0; i < entries.length; i++) {
        out.putNextEntry(new ZipEntry("entry" + i));
        out.write(entries[i]);
      }
    }
    return bytes.toByteArray();
  }

  private static String mail(byte[] attachment) {
    return "From: a@one.example\n"
        + "Content-Type: multipart/mixed; boundary=b\n\n"
        + "--b\n"
        + "Content-Type: text/html\n\n"
        + "<p>A report\n"
        + "--b\n"
        + "Content-Type: application/octet-stream\n"
        + "Content-Transfer-Encoding: base64\n\n"
        + Base64.getMimeEncoder().encodeToString(attachment)
        + "\n--b--\n";
  }

  @Test
  void readsAllThatRealReceiversSent() {
    read(Checkout.shared("dmarc"));
    assertThat(skipped).containsExactly("LICENSE: it is not XML, gzip, zip, a mail or an mbox");
    assertThat(reports)
        .hasSize(13)
        .allMatch(it -> it.period().isPresent() && it.domain().isPresent());
    assertThat(reports.stream().map(Heading::key).distinct()).hasSize(12);
    assertThat(rows).hasSize(2298).allMatch(it -> it.source().isPresent() && it.count() > 0);
  }

  static Stream<byte[]> formsOfOneReport() throws IOException {
    byte[] plain = REPORT.getBytes(UTF_8);
    byte[] gzip = Dmarc.gzip(plain);
    return Stream.concat(
        Stream.of(
            gzip,
            Arrays.copyOf(gzip, gzip.length + 40),
            zip(gzip),
            REPORT.getBytes(StandardCharsets.UTF_16),
            REPORT.replace("one.example", "on\u00e9").getBytes(ISO_8859_1)),
        Stream.of(
                "\ufeff\n" + REPORT,
                mail(zip(plain)),
                "Content-Type: message/rfc822\n\n" + mail(gzip),
                "From a@one.example Thu Jan  1 00:00:00 2026\n" + mail(plain),
                REPORT.replaceAll("<(/?)(?=[a-z])", "<$1d:"),
                REPORT.replace("example.com", " EXAMPLE.com. ").replace("pass", "Pass"),
                REPORT.replace(
                    "dmarc@reporter.example", "Ops <ops> & <b@c.example> &#0; &x; \u0001"),
                REPORT.replace("<count>3", "<count><!-- c --><![CDATA[3]]>"),
                REPORT.replace("192.0.2.1", "::ffff:192.0.2.1"),
                REPORT.replace(
                    "<spf><domain>",
                    "<spf><domain>h.example</domain><scope>helo</scope><result>none</result></spf><spf><domain>"))
            .map(it -> it.getBytes(UTF_8)));
  }

  @ParameterizedTest
  @MethodSource("formsOfOneReport")
  void everyFormGivesTheSameRow(byte[] content) throws IOException {
    read(content);
    Optional<DomainName> domain = Optional.of(DomainName.of("example.com"));
    assertThat(skipped).isEmpty();
    assertThat(rows)
        .containsExactly(
            new Row(
                Optional.of(Spf.ip("192.0.2.1")),
                3,
                domain,
                Row.SpfOutcome.PASSED,
                domain,
                Optional.empty(),
                List.of()));
  }

  @Test
  void aBadMailOrEntryDoesNotHideTheOthers() throws IOException {
    byte[] bomb = Dmarc.gzip(("<feedback>" + "<a/>".repeat(10_000_000)).getBytes(UTF_8));
    byte[] good = REPORT.getBytes(UTF_8);
    read(
        Stream.of(
                mail(bomb),
                "Subject: hello\n\nno report\n",
                mail(zip(new byte[] {1}, good)),
                mail(good))
            .map(it -> "From a\n" + it + "\n")
            .collect(joining())
            .getBytes(UTF_8));
    assertThat(reports).hasSize(2);
    assertThat(skipped)
        .containsExactly(
            "report#1: it unpacks to more than the limit of 500 times its size",
            "report#2: the mail holds no aggregate report",
            "report#3!entry0: it is not XML, gzip, zip, a mail or an mbox");
  }

  static Stream<Arguments> whatIsRefused() throws IOException {
    byte[] nested = REPORT.getBytes(UTF_8);
    for (int i = 0; i < 20; i++) {
      nested = Dmarc.gzip(nested);
    }
    return Stream.of(
        Arguments.of(nested, "8 levels deep"),
        Arguments.of(Arrays.copyOf(Dmarc.gzip(REPORT.getBytes(UTF_8)), 100), "cut short"),
        Arguments.of(REPORT.replace("</feedback>", "").getBytes(UTF_8), "cut short"),
        Arguments.of(
            REPORT
                .replace(
                    "<feedback>", "<!DOCTYPE f [<!ENTITY x SYSTEM \"file:secret\">]><feedback>&x;")
                .getBytes(UTF_8),
            "DOCTYPE"),
        Arguments.of(("<feedback>" + "<a>".repeat(1000)).getBytes(UTF_8), "32 deep"),
        Arguments.of(Dmarc.gzip(("<feedback>" + " ".repeat(1 << 22)).getBytes(UTF_8)), "64 KiB"),
        Arguments.of("<html></html>".getBytes(UTF_8), "no feedback element"),
        Arguments.of(new byte[0], "empty"));
  }

  @ParameterizedTest
  @MethodSource("whatIsRefused")
  void aRefusalNamesItsCauseAndCountsNothing(byte[] content, String cause) throws IOException {
    read(content);
    assertThat(skipped).singleElement().asString().contains(cause);
    assertThat(rows).isEmpty();
  }

  @Test
  void damagedBytesAreReadOrRefusedButNeverCrash() throws IOException {
    Random random = new Random(1);
    List<byte[]> forms = formsOfOneReport().toList();
    for (int i = 0; i < 1500; i++) {
      byte[] content = forms.get(i % forms.size()).clone();
      random.ints(3, 0, content.length).forEach(at -> content[at] = (byte) random.nextInt(256));
      int before = reports.size() + skipped.size();
      read(content);
      assertThat(reports.size() + skipped.size()).isGreaterThan(before);
    }
  }
}
