package spfflattener.dmarc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.internet.MimePart;
import jakarta.mail.internet.MimePartDataSource;
import jakarta.mail.util.SharedByteArrayInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;
import spfflattener.text.Printable;

/** Finds the reports in one file. What cannot be read is skipped with its cause. */
final class Unpacking {
  private static final int DEEPEST = 8;
  private static final int LARGEST_MAIL = 32 << 20;
  private static final int MOST_ENTRIES = 100_000;

  private interface Work {
    void run() throws IOException, MessagingException;
  }

  private final ReportSink sink;
  private final Expansion expansion = new Expansion();

  /** Reports and skipped parts, to tell a mail or an archive that has neither. */
  private int found;

  private int entries;

  private Unpacking(ReportSink sink) {
    this.sink = sink;
  }

  /** Throws only if the file is over a limit. */
  static void read(String name, InputStream in, ReportSink sink) throws IOException {
    Unpacking file = new Unpacking(sink);
    file.attempt(name, () -> file.unpack(name, file.expansion.packed(in), 0, false));
  }

  private void attempt(String name, Work work) throws Expansion.TooLarge {
    try {
      work.run();
    } catch (Expansion.TooLarge e) {
      throw e;
    } catch (IOException | MessagingException e) {
      found++;
      sink.skip(
          name,
          e instanceof EOFException
              ? "it is cut short"
              : e instanceof IOException io
                  ? Printable.cause(io)
                  : "the mail is broken: " + e.getMessage());
    }
  }

  /** In a mail, text and pictures stand beside the report, and are passed over. */
  private void unpack(String name, InputStream source, int depth, boolean inMail)
      throws IOException, MessagingException {
    requireShallow(depth);
    byte[] head = source.readNBytes(Packing.HEAD_BYTES);
    InputStream in = new Rejoined(head, source);
    Packing packing = Packing.of(head);
    if (inMail && packing != Packing.GZIP && packing != Packing.ZIP && packing != Packing.REPORT) {
      return;
    }
    int before = found;
    switch (packing) {
      case GZIP -> {
        try (InputStream gzip = new GZIPInputStream(in, 8192)) {
          unpack(name, expansion.unpacked(gzip), depth + 1, false);
        }
      }
      case ZIP -> zip(name, in, depth);
      case MBOX -> mbox(name, in, depth);
      case MAIL -> mail(name, in.readNBytes(LARGEST_MAIL + 1), depth);
      case REPORT, OTHER_XML -> {
        ReportXml.read(new InputStreamReader(in, Packing.charset(head)), sink);
        found++;
      }
      case UNKNOWN ->
          throw new IOException(
              head.length == 0 ? "it is empty" : "it is not XML, gzip, zip, a mail or an mbox");
    }
    if (found == before) {
      throw new IOException("it holds no aggregate report");
    }
  }

  private void requireShallow(int depth) throws Expansion.TooLarge {
    if (depth > DEEPEST) {
      throw new Expansion.TooLarge(
          "it is packed more than the limit of " + DEEPEST + " levels deep");
    }
    if (++entries > MOST_ENTRIES) {
      throw new Expansion.TooLarge("it has more than the limit of " + MOST_ENTRIES + " parts");
    }
  }

  private void zip(String name, InputStream in, int depth) throws IOException {
    try (ZipInputStream zip = new ZipInputStream(in, ISO_8859_1)) {
      for (ZipEntry entry = nextEntry(zip); entry != null; entry = nextEntry(zip)) {
        InputStream content = expansion.unpacked(zip);
        if (!entry.isDirectory() && !entry.getName().startsWith("__MACOSX/")) {
          String inner = name + "!" + Printable.ascii(entry.getName(), 200);
          attempt(inner, () -> unpack(inner, content, depth + 1, false));
        }
        // What is passed over is unpacked too, so it must count.
        content.transferTo(OutputStream.nullOutputStream());
      }
    }
  }

  private static @Nullable ZipEntry nextEntry(ZipInputStream zip) throws IOException {
    try {
      return zip.getNextEntry();
    } catch (IllegalArgumentException e) {
      throw new IOException("an entry's name is not the UTF-8 that it claims to be", e);
    }
  }

  /** Each mail has limits of its own, so that one stranger's cannot hide the others. */
  private void mbox(String name, InputStream in, int depth) throws IOException {
    Mbox box = new Mbox(in, LARGEST_MAIL);
    int number = 0;
    for (Optional<byte[]> next = box.next(); next.isPresent(); next = box.next()) {
      byte[] bytes = next.get();
      String inner = name + "#" + ++number;
      Unpacking own = depth <= 1 ? new Unpacking(sink) : this;
      try {
        own.attempt(
            inner,
            () ->
                own.mail(
                    inner,
                    own.expansion.packed(new ByteArrayInputStream(bytes)).readAllBytes(),
                    depth + 1));
      } catch (Expansion.TooLarge e) {
        if (depth > 1) {
          throw e;
        }
        sink.skip(inner, Printable.cause(e));
      }
      found++;
    }
  }

  private void mail(String name, byte[] bytes, int depth) throws IOException, MessagingException {
    if (bytes.length > LARGEST_MAIL) {
      throw new IOException("the mail is larger than the limit of 32 MiB");
    }
    int before = found;
    part(name, message(new SharedByteArrayInputStream(bytes)), depth);
    if (found == before) {
      throw new IOException("the mail holds no aggregate report");
    }
  }

  private static MimeMessage message(InputStream in) throws MessagingException {
    return new MimeMessage((Session) null, in);
  }

  private void part(String name, MimePart part, int depth) throws IOException, MessagingException {
    requireShallow(depth);
    if (part.isMimeType("multipart/*")) {
      MimeMultipart parts = new MimeMultipart(new MimePartDataSource(part));
      for (int i = 0; i < parts.getCount(); i++) {
        MimeBodyPart inner = (MimeBodyPart) parts.getBodyPart(i);
        attempt(name, () -> part(name, inner, depth + 1));
      }
    } else if (part.isMimeType("message/rfc822")) {
      part(name, message(part.getInputStream()), depth + 1);
    } else {
      unpack(name, part.getInputStream(), depth + 1, true);
    }
  }

  /** A stream with its first bytes put back. Closing it leaves the source open. */
  private static final class Rejoined extends PushbackInputStream {
    Rejoined(byte[] head, InputStream rest) throws IOException {
      super(rest, Packing.HEAD_BYTES);
      unread(head);
    }

    @Override
    public void close() {}
  }
}
