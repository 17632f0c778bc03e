package spfflattener.receiver;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import spfflattener.text.Printable;

/** The requests and replies of one client. */
public final class Conversation {
  private static final int MAX_LINE_BYTES = 8192;
  private static final int MAX_LINES = 200;

  /** Told when work on a request starts and ends; answers whether to go on. */
  @FunctionalInterface
  public interface Supervisor {
    boolean busy(boolean busy);
  }

  private final InputStream in;
  private final OutputStream out;
  private final Protocol protocol;
  private final byte[] buffer = new byte[MAX_LINE_BYTES];

  // The part of the buffer that is filled and not yet read.
  private int start;
  private int end;

  public Conversation(InputStream in, OutputStream out, Protocol protocol) {
    this.in = in;
    this.out = out;
    this.protocol = protocol;
  }

  public void run(Supervisor supervisor) throws IOException {
    for (Protocol.Attributes request = read();
        request != null && supervisor.busy(true);
        request = read()) {
      boolean last = protocol.closesAfter(request);
      out.write(
          (String.join("\n", protocol.reply(request)) + (last ? "\n" : "\n\n")).getBytes(UTF_8));
      out.flush();
      if (!supervisor.busy(false) || last) {
        return;
      }
    }
  }

  /** Null at the end of input. */
  private Protocol.@Nullable Attributes read() throws IOException {
    Map<String, String> values = new HashMap<>();
    for (int lines = 0; lines < MAX_LINES; lines++) {
      String text = readLine();
      if (text == null) {
        return values.isEmpty() || !protocol.answersAtEndOfInput()
            ? null
            : new Protocol.Attributes(values);
      }
      int equals = text.indexOf('=');
      if (equals > 0) {
        values.put(
            text.substring(0, equals).strip().toLowerCase(Locale.ROOT),
            text.substring(equals + 1).strip());
      } else if (text.isBlank() && !values.isEmpty()) {
        return new Protocol.Attributes(values);
      } else if (!text.isBlank()) {
        throw new ProtocolException("a request line is not name=value: " + Printable.quoted(text));
      }
    }
    throw new ProtocolException("a request has more than " + MAX_LINES + " lines");
  }

  private @Nullable String readLine() throws IOException {
    for (int length = 0; length < MAX_LINE_BYTES; length++) {
      if (start + length == end && !fill()) {
        return length == 0 || !protocol.answersAtEndOfInput() ? null : take(length, 0);
      }
      if (buffer[start + length] == '\n') {
        return take(length, 1);
      }
    }
    throw new ProtocolException("a request line is longer than " + MAX_LINE_BYTES + " bytes");
  }

  private String take(int length, int ending) {
    String line = new String(buffer, start, length, UTF_8);
    start += length + ending;
    return line;
  }

  /** Reads more behind the unread bytes; false at the end of input. */
  private boolean fill() throws IOException {
    System.arraycopy(buffer, start, buffer, 0, end - start);
    end -= start;
    start = 0;
    int count = in.read(buffer, end, buffer.length - end);
    end += Math.max(0, count);
    return count > 0;
  }
}
