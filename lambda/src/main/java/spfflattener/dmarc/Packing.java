package spfflattener.dmarc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.regex.Pattern;
import spfflattener.text.Encodings;

/** What a stream holds, told by its first bytes. */
enum Packing {
  GZIP,
  ZIP,
  MBOX,
  MAIL,
  REPORT,
  OTHER_XML,
  UNKNOWN;

  static final int HEAD_BYTES = 4096;
  private static final Pattern FEEDBACK = Pattern.compile("(?i)<([\\w.-]+:)?feedback[\\s>]");
  private static final Pattern HEADER =
      Pattern.compile(
          "(?im)^(received|from|return-path|content-type|mime-version|message-id|delivered-to|subject):");
  private static final Pattern LATIN =
      Pattern.compile("(?i)<\\?xml[^>]*encoding=.(iso-8859-1|latin-?1|windows-1252)");

  static Packing of(byte[] head) {
    String bytes = new String(head, ISO_8859_1);
    String text = new String(head, charset(head)).replace("\ufeff", "").stripLeading();
    if (bytes.startsWith("\u001f\u008b")) {
      return GZIP;
    } else if (bytes.startsWith("PK\u0003\u0004")) {
      return ZIP;
    } else if (text.startsWith("<")) {
      return FEEDBACK.matcher(text).find() ? REPORT : OTHER_XML;
    } else if (bytes.startsWith("From ")) {
      return MBOX;
    }
    return text.matches("(?s)[!-9;-~]+:.*")
            && (HEADER.matcher(text).find() || text.length() > HEAD_BYTES / 2)
        ? MAIL
        : UNKNOWN;
  }

  /** Bytes that are invalid in it become replacement characters. */
  static Charset charset(byte[] head) {
    return Encodings.wide(head)
        .orElse(LATIN.matcher(new String(head, ISO_8859_1)).find() ? ISO_8859_1 : UTF_8);
  }
}
