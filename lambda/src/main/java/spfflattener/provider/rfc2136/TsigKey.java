package spfflattener.provider.rfc2136;

import java.io.IOException;
import java.time.Clock;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.spec.SecretKeySpec;
import org.xbill.DNS.Name;
import org.xbill.DNS.TSIG;
import org.xbill.DNS.TextParseException;

/** A shared key. Neither it nor a failure to read it ever prints its secret. */
final class TsigKey {
  private static final Pattern QUOTED_OR_COMMENT =
      Pattern.compile("(?s)\"[^\"]*\"|/\\*.*?\\*/|(?://|#)[^\\r\\n]*");
  private static final Pattern CLAUSE =
      Pattern.compile("(?is)\\bkey\\s+\"?([^\\s\"{]+)\"?\\s*\\{(.*?)}");
  private static final Pattern ALGORITHM = Pattern.compile("(?i)\\balgorithm\\s+\"?([\\w.-]+)");
  private static final Pattern SECRET = Pattern.compile("(?i)\\bsecret\\s+\"([^\"]*)\"");

  private final Name algorithm;
  private final Name name;
  private final byte[] secret;

  private TsigKey(Name algorithm, Name name, byte[] secret) {
    this.algorithm = algorithm;
    this.name = name;
    this.secret = secret;
  }

  /**
   * Reads a BIND key clause, or {@code [algorithm:]name:secret} as {@code nsupdate -y} takes it.
   */
  static TsigKey parse(String text, String source) throws IOException {
    String plain = text.replace("\ufeff", "").replace('\u00a0', ' ').strip();
    if (!plain.contains("{")) {
      String[] parts = plain.split(":", -1);
      if (parts.length < 2 || parts.length > 3) {
        throw new IOException(
            source + " must be algorithm:name:secret, or a key clause as tsig-keygen writes it");
      }
      return of(
          parts.length == 2 ? "hmac-md5" : parts[0],
          parts[parts.length - 2],
          parts[parts.length - 1],
          source);
    }
    String bare =
        QUOTED_OR_COMMENT.matcher(plain).replaceAll(it -> it.group().startsWith("\"") ? "$0" : " ");
    List<MatchResult> clauses = CLAUSE.matcher(bare).results().toList();
    if (clauses.size() != 1) {
      throw new IOException(source + " must hold one key clause, and holds " + clauses.size());
    }
    Matcher algorithm = ALGORITHM.matcher(clauses.get(0).group(2));
    Matcher secret = SECRET.matcher(clauses.get(0).group(2));
    if (!algorithm.find() || !secret.find()) {
      throw new IOException(
          "the key in " + source + " needs both an algorithm and a secret in quotes");
    }
    return of(algorithm.group(1), clauses.get(0).group(1), secret.group(1), source);
  }

  private static TsigKey of(String algorithm, String name, String secret, String source)
      throws IOException {
    String hash =
        algorithm
            .strip()
            .toLowerCase(Locale.ROOT)
            .replaceFirst("(\\.sig-alg\\.reg\\.int)?\\.?$", "");
    if (!hash.matches("hmac-(md5|sha(1|224|256|384|512))")) {
      throw new IOException(
          "the algorithm in "
              + source
              + " must be hmac-md5, hmac-sha1, or hmac-sha224, 256, 384 or 512");
    }
    try {
      byte[] bytes = Base64.getDecoder().decode(secret.replaceAll("\\s", ""));
      if (bytes.length > 0) {
        return new TsigKey(
            hash.equals("hmac-md5") ? TSIG.HMAC_MD5 : Name.fromString(hash, Name.root),
            Name.fromString(name.strip(), Name.root),
            bytes);
      }
    } catch (IllegalArgumentException | TextParseException e) {
      // Its message could quote the secret.
    }
    throw new IOException("the key in " + source + " needs a name, and a secret in base64");
  }

  TSIG signer(Clock clock) {
    return new TSIG(
        algorithm,
        name,
        new SecretKeySpec(
            secret,
            "Hmac"
                + algorithm.getLabelString(0).substring("hmac-".length()).toUpperCase(Locale.ROOT)),
        clock);
  }

  @Override
  public String toString() {
    return name.toString(true);
  }
}
