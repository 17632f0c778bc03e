package spfflattener.dns;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spfflattener.dns.client.DnsClient;

/** Zone files as people export them. */
class ZoneFilesTest {
  private static final String APEX = "@ 300 IN TXT \"v=spf1 -all\"\n";
  private static final String ORIGIN = "$ORIGIN example.com.\n";
  @TempDir Path folder;

  private DnsClient open(String name, byte[] content) throws IOException {
    return DnsClient.open(
        List.of(new ResolverSpec.ZoneFile(Files.write(folder.resolve(name), content))));
  }

  private static Answer ask(DnsClient dns, String name, RecordType type) {
    return dns.lookup(DomainName.of(name), type);
  }

  private static void assertHasRecord(DnsClient dns) {
    assertThat(ask(dns, "example.com", RecordType.TXT))
        .isEqualTo(Answer.Data.ofTexts(List.of("v=spf1 -all"), 300));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void aByteOrderMarkTellsTheEncoding(String charset) throws IOException {
    try (DnsClient dns =
        open(
            "zone",
            ("\ufeff" + ORIGIN + APEX).replace("\n", "\r\n").getBytes(Charset.forName(charset)))) {
      assertHasRecord(dns);
    }
  }

  @Test
  void aFileWithoutItsOriginIsRefusedByName() {
    assertThatThrownBy(() -> open("export", APEX.getBytes(UTF_8))).hasMessageContaining("$ORIGIN");
  }

  @Test
  void aVendorsOwnLinesDoNotHideTheRecords() throws IOException {
    String zone =
        ORIGIN
            + "@ 300 IN CNAME site.example.\n"
            + APEX
            + "www 86400 AWS ALIAS A lb.example. Z1 false\n";
    try (DnsClient dns = open("zone", zone.getBytes(UTF_8))) {
      assertHasRecord(dns);
      assertThat(dns.warnings()).anyMatch(it -> it.contains(":4"));
    }
  }

  @Test
  void aNameWithAChildIsNotCoveredByAWildcard() throws IOException {
    String zone = ORIGIN + "* 300 IN MX 10 mx\nspf0.news 300 IN TXT \"v=spf1 -all\"\n";
    try (DnsClient dns = open("zone", zone.getBytes(UTF_8))) {
      assertThat(ask(dns, "shop.example.com", RecordType.MX)).isInstanceOf(Answer.Data.class);
      assertThat(ask(dns, "news.example.com", RecordType.MX)).isInstanceOf(Answer.NoData.class);
      assertThat(ask(dns, "a.news.example.com", RecordType.MX))
          .isInstanceOf(Answer.NoSuchName.class);
    }
  }
}
