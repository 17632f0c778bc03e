package spfflattener.receiver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConversationTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 7, 8192})
  void readsRequestsHoweverTheyAreCutIntoPackets(int packet) throws IOException {
    StringBuilder requests = new StringBuilder();
    for (String value : List.of("a", "\u00e9".repeat(3000), "x".repeat(8189), "b")) {
      requests.append("k=").append(value).append("\n\n");
    }
    InputStream in =
        new ByteArrayInputStream(requests.toString().getBytes(UTF_8)) {
          @Override
          public synchronized int read(byte[] bytes, int offset, int length) {
            return super.read(bytes, offset, Math.min(length, packet));
          }
        };
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new Conversation(in, out, request -> List.of("k=" + request.get("k"))).run(busy -> true);
    assertThat(out.toString(UTF_8)).isEqualTo(requests.toString());
  }
}
