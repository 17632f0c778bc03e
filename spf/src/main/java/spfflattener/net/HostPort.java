package spfflattener.net;

import java.net.URI;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host name or address with a port. */
public record HostPort(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)]|([\\w.-]+))(?::([0-9]{1,5}))?");

  /** Parses {@code host}, {@code host:port}, an IPv6 address, or {@code [v6]:port}. */
  public static Optional<HostPort> parse(String text, int defaultPort) {
    if (Address.parse(text).isPresent()) {
      return Optional.of(new HostPort(text, defaultPort));
    }
    Matcher form = FORM.matcher(text);
    if (!form.matches()) {
      return Optional.empty();
    }
    int port = form.group(3) == null ? defaultPort : Integer.parseInt(form.group(3));
    return port < 1 || port > 65535
        ? Optional.empty()
        : Optional.of(new HostPort(form.group(form.group(1) != null ? 1 : 2), port));
  }

  /** Whether a host is this machine, so that nothing sent to it crosses a network. */
  public static boolean isLoopback(String host) {
    return host.matches("localhost|\\[?::1]?|127(\\.[0-9]+){3}");
  }

  /** Whether nobody on the way can read what is sent to an address. */
  public static boolean isConfidential(URI uri) {
    String host = uri.getHost();
    return host != null
        && ("https".equalsIgnoreCase(uri.getScheme())
            || (isLoopback(host) && "http".equalsIgnoreCase(uri.getScheme())));
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
