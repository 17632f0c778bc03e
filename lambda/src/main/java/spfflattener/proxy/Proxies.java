package spfflattener.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.net.Authenticator;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spfflattener.net.Address;
import spfflattener.net.HostPort;
import spfflattener.net.Network;

/** The proxy variables of the environment, read as curl reads them. */
public final class Proxies {
  /**
   * A proxy that cannot be used. The message never repeats the value, which may hold a password.
   */
  public static final class Unusable extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    Unusable(String variable) {
      super(
          variable
              + " must be [http://][USER:PASSWORD@]HOST[:PORT]; SOCKS and TLS to the proxy are not"
              + " supported. Correct it, or exempt the host with NO_PROXY");
    }
  }

  private record Server(HostPort address, Optional<PasswordAuthentication> login) {
    InetSocketAddress socket() {
      return InetSocketAddress.createUnresolved(address.host(), address.port());
    }
  }

  private static final Pattern FORM =
      Pattern.compile("(?i)(?:http://)?(?:([^:@/]*)(?::([^/]*))?@)?([^@/]+)/?");
  private static final int DEFAULT_PORT = 1080;

  private final Map<String, String> environment;
  private final boolean forAws;

  public Proxies(Map<String, String> environment) {
    this(environment, false);
  }

  /** Also takes what the AWS SDK does: HTTP_PROXY for any endpoint, and stars in NO_PROXY. */
  public static Proxies forAws(Map<String, String> environment) {
    return new Proxies(environment, true);
  }

  private Proxies(Map<String, String> environment, boolean forAws) {
    this.environment = environment;
    this.forAws = forAws;
    // The JDK sends no password when it opens a tunnel, unless told so before its first request.
    if (variable("https").isPresent()) {
      System.getProperties().putIfAbsent("jdk.http.auth.tunneling.disabledSchemes", "");
    }
  }

  /** A client for requests to one address. */
  public HttpClient.Builder client(URI target) {
    // Never left to the JVM's default, which another thread may set for AWS at any moment.
    ProxySelector usual = ProxySelector.getDefault();
    return HttpClient.newBuilder()
        .proxy(
            server(target)
                .map(it -> ProxySelector.of(it.socket()))
                .orElse(usual instanceof Selector installed ? installed.usual : usual));
  }

  /** A request with the proxy's password, which the client keeps out of the tunnel. */
  public HttpRequest.Builder request(URI target) {
    HttpRequest.Builder request = HttpRequest.newBuilder(target);
    server(target)
        .flatMap(Server::login)
        .map(it -> (it.getUserName() + ":" + new String(it.getPassword())).getBytes(UTF_8))
        .ifPresent(
            it ->
                request.header(
                    "Proxy-Authorization", "Basic " + Base64.getEncoder().encodeToString(it)));
    return request;
  }

  /** Completes "cannot be reached", if a proxy lies on the way. */
  public String via(URI target) {
    return server(target).map(it -> " through the proxy " + it.address()).orElse("");
  }

  /** Makes them the JVM's defaults, for libraries that open connections of their own. */
  public void install() {
    if (variable("https").or(() -> variable("http")).isEmpty() || areInstalled()) {
      return;
    }
    ProxySelector.setDefault(new Selector(ProxySelector.getDefault()));
    Authenticator.setDefault(
        new Authenticator() {
          @Override
          protected @Nullable PasswordAuthentication getPasswordAuthentication() {
            return getRequestorType() == RequestorType.PROXY
                ? server(
                        URI.create(
                            getRequestingURL().getProtocol()
                                + "://"
                                + getRequestingURL().getHost()))
                    .flatMap(Server::login)
                    .orElse(null)
                : null;
          }
        });
  }

  public static boolean areInstalled() {
    return ProxySelector.getDefault() instanceof Selector;
  }

  private final class Selector extends ProxySelector {
    private final ProxySelector usual;

    Selector(ProxySelector usual) {
      this.usual = usual;
    }

    @Override
    public List<Proxy> select(URI target) {
      return server(target)
          .map(it -> List.of(new Proxy(Proxy.Type.HTTP, it.socket())))
          .orElseGet(() -> usual.select(target));
    }

    @Override
    public void connectFailed(URI target, SocketAddress proxy, IOException failure) {
      // There is no other to try.
    }
  }

  private Optional<Server> server(URI target) {
    String scheme = String.valueOf(target.getScheme()).toLowerCase(Locale.ROOT);
    String host = requireNonNullElse(target.getHost(), "").toLowerCase(Locale.ROOT);
    // Plain http is allowed on loopback because nobody on the way can read it. A proxy could.
    if (isExempt(host) || (scheme.equals("http") && HostPort.isLoopback(host))) {
      return Optional.empty();
    }
    return variable(scheme).map(this::parse);
  }

  /** The one that is set for a scheme. curl shuns HTTP_PROXY, since CGI lets a client set it. */
  private Optional<String> variable(String scheme) {
    if (!scheme.equals("https") && !scheme.equals("http")) {
      return Optional.empty();
    }
    return (scheme.equals("https")
            ? firstSet("https_proxy", "HTTPS_PROXY")
            : firstSet("http_proxy"))
        .or(() -> forAws ? firstSet("http_proxy", "HTTP_PROXY") : Optional.empty())
        .or(() -> firstSet("all_proxy", "ALL_PROXY"));
  }

  private Optional<String> firstSet(String... variables) {
    return Stream.of(variables).filter(it -> !value(it).isEmpty()).findFirst();
  }

  private String value(String variable) {
    return environment.getOrDefault(variable, "").strip();
  }

  private Server parse(String variable) {
    Matcher form = FORM.matcher(value(variable));
    if (!form.matches()) {
      throw new Unusable(variable);
    }
    return new Server(
        HostPort.parse(form.group(3), DEFAULT_PORT).orElseThrow(() -> new Unusable(variable)),
        Optional.ofNullable(form.group(1))
            .map(
                user ->
                    new PasswordAuthentication(
                        decode(user),
                        decode(requireNonNullElse(form.group(2), "")).toCharArray())));
  }

  /** A plus, and a percent sign that starts no escape, stand for themselves. */
  private static String decode(String text) {
    return URLDecoder.decode(
        text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }

  private boolean isExempt(String host) {
    String list = firstSet("no_proxy", "NO_PROXY").map(this::value).orElse("");
    Optional<Address> address = Address.parse(host.replaceAll("[\\[\\]]", ""));
    String name = "." + host.replaceFirst("\\.$", "");
    return list.equals("*")
        || (forAws && isExemptInTheSdk(list, host))
        || Stream.of(list.toLowerCase(Locale.ROOT).split("[,\\s]+", -1))
            .filter(item -> !item.isEmpty())
            .anyMatch(
                item ->
                    address.isPresent()
                        ? Network.parse(item).filter(it -> it.contains(address.get())).isPresent()
                        : name.endsWith("." + item.replaceAll("^\\.|\\.$", "")));
  }

  private static boolean isExemptInTheSdk(String list, String host) {
    return Stream.of(list.toLowerCase(Locale.ROOT).split("[,|\\s]+", -1))
        .anyMatch(item -> host.matches(Pattern.quote(item).replace("*", "\\E.*\\Q")));
  }
}
