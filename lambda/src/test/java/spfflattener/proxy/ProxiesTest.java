package spfflattener.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.util.Base64;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProxiesTest {
  private static Proxies proxies(String variables) {
    return new Proxies(environment(variables));
  }

  private static Map<String, String> environment(String variables) {
    return Stream.of(variables.split(";", -1))
        .map(it -> it.split("=", 2))
        .collect(Collectors.toMap(it -> it[0], it -> it[1]));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "HTTPS_PROXY=http://p:3128/|https://a.example|p:3128",
        "HTTPS_PROXY=p|https://a.example|p:1080",
        "HTTPS_PROXY=[::1]:8|https://a.example|[::1]:8",
        "HTTPS_PROXY=p:1;https_proxy=q:2|https://a.example|q:2",
        "HTTPS_PROXY=p:1;https_proxy=|https://a.example|p:1",
        "ALL_PROXY=p:1;http_proxy=q:2|https://a.example|p:1",
        "HTTPS_PROXY=p:1;HTTP_PROXY=q:2|http://a.example|",
        "http_proxy=q:2|http://a.example|q:2",
        "http_proxy=q:2|http://127.0.0.1|",
        "HTTPS_PROXY=p:1;NO_PROXY=*|https://a.example|",
        "HTTPS_PROXY=p:1;NO_PROXY=b.example, .A.example|https://a.example|",
        "HTTPS_PROXY=p:1;NO_PROXY=a.example.|https://www.A.example.|",
        "HTTPS_PROXY=p:1;NO_PROXY=a.example,|https://nota.example|p:1",
        "HTTPS_PROXY=p:1;NO_PROXY=*.example|https://a.example|p:1",
        "HTTPS_PROXY=p:1;NO_PROXY=*;no_proxy=b.example|https://a.example|p:1",
        "HTTPS_PROXY=p:1;NO_PROXY=192.0.2.0/24|https://192.0.2.9|",
        "HTTPS_PROXY=p:1;NO_PROXY=2.9,::/0|https://192.0.2.9|p:1",
        "HTTPS_PROXY=p:1;NO_PROXY=2001:db8::1|https://[2001:db8::1]|",
        "HTTPS_PROXY=socks5://p;NO_PROXY=a.example|https://a.example|"
      })
  void choosesAsCurlDoes(String variables, URI target, String proxy) {
    assertThat(proxies(variables).via(target))
        .isEqualTo(proxy == null ? "" : " through the proxy " + proxy);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "HTTP_PROXY=p:1|https://a.example|p:1",
        "HTTP_PROXY=p:1|http://a.example|p:1",
        "http_proxy=p:1;ALL_PROXY=socks5://q|https://a.example|p:1",
        "HTTP_PROXY=p:1;HTTPS_PROXY=q:2|https://a.example|q:2",
        "HTTP_PROXY=p:1;NO_PROXY=.example|https://a.example|",
        "HTTP_PROXY=p:1;NO_PROXY=b.test,*.example|https://a.example|",
        "HTTPS_PROXY=p:1;NO_PROXY=s3.*.example|https://s3.eu.example|",
        "HTTP_PROXY=p:1;NO_PROXY=*.example,(|https://a.examples|p:1"
      })
  void awsAlsoTakesWhatItsSdkDoes(String variables, URI target, String proxy) {
    assertThat(Proxies.forAws(environment(variables)).via(target))
        .isEqualTo(proxy == null ? "" : " through the proxy " + proxy);
  }

  @Test
  void aPasswordIsPercentDecoded() {
    assertThat(
            proxies("HTTPS_PROXY=http://office%5Cme:a+b%40c%@p:1")
                .request(URI.create("https://a.example"))
                .build()
                .headers()
                .firstValue("Proxy-Authorization"))
        .hasValue(
            "Basic " + Base64.getEncoder().encodeToString("office\\me:a+b@c%".getBytes(UTF_8)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"socks5://me:sesame@p", "https://me:sesame@p", "me:sesame@p:port", "me:sesame"})
  void aProxyThatCannotBeUsedIsNeitherBypassedNorRepeated(String value) {
    assertThatThrownBy(
            () -> proxies("HTTPS_PROXY=" + value).client(URI.create("https://a.example")))
        .hasMessageStartingWith("HTTPS_PROXY must be")
        .hasMessageNotContaining("sesame");
  }
}
