package spfflattener.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.zip.Deflater;
import org.apache.commons.compress.compressors.gzip.GzipCompressorOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipParameters;
import picocli.AutoComplete;
import picocli.CommandLine;
import spfflattener.cli.CommandModel;

/** Writes the manual pages, the completion and the documents that Debian asks for. */
public final class GeneratedFiles {
  private static final DateTimeFormatter CHANGELOG_DATE =
      DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss Z", Locale.US);

  private GeneratedFiles() {}

  /**
   * Takes the checkout, the folder that becomes /usr/share, the version, its date and its maker.
   */
  public static void main(String[] args) throws IOException {
    Path checkout = Path.of(args[0]);
    Path share = Path.of(args[1]);
    String version = args[2];
    CommandLine commands = CommandModel.all();

    writePages(new ManualPage(commands, version), share);
    compress(
        share.resolve("man/man8/spf-flattener-admin.8.gz"),
        Files.readString(checkout.resolve("packaging/src/deb/spf-flattener-admin.8")));
    // Bash reads the script; it is never run.
    write(
        share.resolve("bash-completion/completions/spf-flattener"),
        AutoComplete.bash("spf-flattener", commands).replaceFirst("^#!.*\\R", ""));
    write(
        share.resolve("doc/spf-flattener/copyright"),
        Files.readString(checkout.resolve("LICENSE"))
            + """

            The jar also holds other people's libraries. Their licences and notices are in it,
            under META-INF/licenses. Most are under the Apache License 2.0, which is also in
            /usr/share/common-licenses/Apache-2.0.
            """);
    compress(
        share.resolve("doc/spf-flattener/changelog.gz"),
        """
        spf-flattener (%s) stable; urgency=medium

          * Before an upgrade, see docs/migrating.md.

         -- %s  %s
        """
            .formatted(version, args[4], CHANGELOG_DATE.format(OffsetDateTime.parse(args[3]))));
  }

  private static void writePages(ManualPage page, Path share) throws IOException {
    compress(share.resolve("man/man1/" + page.name() + ".1.gz"), page.roff());
    for (ManualPage subcommand : page.subcommands()) {
      writePages(subcommand, share);
    }
  }

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(requireNonNull(file.getParent()));
    Files.writeString(file, text);
  }

  /** As {@code gzip -9n} does, which Debian's policy asks for. */
  private static void compress(Path file, String text) throws IOException {
    Files.createDirectories(requireNonNull(file.getParent()));
    GzipParameters best = new GzipParameters();
    best.setCompressionLevel(Deflater.BEST_COMPRESSION);
    try (OutputStream out = new GzipCompressorOutputStream(Files.newOutputStream(file), best)) {
      out.write(text.getBytes(UTF_8));
    }
  }
}
