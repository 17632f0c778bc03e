package spfflattener.dns;

import java.nio.file.Path;
import spfflattener.net.Address;
import spfflattener.net.Family;
import spfflattener.net.HostPort;
import spfflattener.text.Printable;

/** Where answers come from: a server, or a zone file. */
public sealed interface ResolverSpec {
  record NameServer(Address address, int port) implements ResolverSpec {
    @Override
    public String toString() {
      if (port == 53) {
        return address.toString();
      }
      return (address.family() == Family.V6 ? "[" + address + "]" : address) + ":" + port;
    }
  }

  record ZoneFile(Path path) implements ResolverSpec {
    @Override
    public String toString() {
      return "file:" + path;
    }
  }

  /** Parses {@code address}, {@code address:port}, {@code [v6]:port} or {@code file:PATH}. */
  static ResolverSpec parse(String typed, Path base) {
    String text = typed.strip();
    if (text.regionMatches(true, 0, "file:", 0, 5) && text.length() > 5) {
      return new ZoneFile(base.resolve(text.substring(5)));
    }
    return HostPort.parse(text, 53)
        .flatMap(at -> Address.parse(at.host()).map(address -> new NameServer(address, at.port())))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    Printable.quoted(text)
                        + " is not a resolver: write ADDRESS, ADDRESS:PORT or file:PATH"));
  }
}
