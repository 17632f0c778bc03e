package spfflattener.config;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spfflattener.aws.AssumedRole;
import spfflattener.dns.DomainName;
import spfflattener.dns.ResolverSpec;
import spfflattener.provider.ProviderSettings;
import spfflattener.provider.route53.Route53Settings;
import spfflattener.testing.Configs;

class PerDomainTest {
  private static final String ROLE = "arn:aws:iam::111111111111:role/spf";

  private static Config config(String top, String entries) throws ConfigException {
    String domains =
        Stream.of(
                "a.example", "uni.example", "cs.uni.example", "lab.cs.uni.example", "xuni.example")
            .map(it -> "'" + it + "': {'v.example': 'txt'}")
            .collect(joining(","));
    return Configs.config(
        "{'sending domains': {" + domains + "}, 'per_domain': {" + entries + "}, " + top + "}");
  }

  private static DomainSettings of(Config config, String domain) {
    return config.settings(DomainName.of(domain));
  }

  private static List<String> hosts(Config config) {
    return config.domains().keySet().stream()
        .map(it -> config.settings(it).provider().host())
        .toList();
  }

  @Test
  void eachSettingComesFromTheMostSpecificKeyThatHasIt() throws ConfigException {
    Config config =
        config(
            "'ttl': 100, 'guards': {'max_loss_percent': 10}, 'ignore': 'dead.example'",
            """
            'lab.cs.uni.example': {'max_lookups': 7, 'ttl': null, 'ignore': []},
            ' *.CS.Uni.Example. ': {'TTL': 300, 'guards': {'max_growth_factor': 3}},
            '*.uni.example': {'ttl': 200, 'provider': 'rfc2136:NS1.uni.example'}
            """);
    assertThat(config.warnings()).isEmpty();
    assertThat(Stream.of("uni.example", "xuni.example", "cs.uni.example", "lab.cs.uni.example"))
        .map(it -> of(config, it).ttl().getAsLong())
        .containsExactly(100L, 100L, 200L, 300L);
    DomainSettings lab = of(config, "lab.cs.uni.example");
    assertThat(lab.provider().host()).isEqualTo("rfc2136:ns1.uni.example:53");
    assertThat(List.of(lab.maxLookups(), lab.guards().maxGrowth(), lab.guards().maxLossPercent()))
        .containsExactly(7, 3, 10);
    assertThat(lab.ignored()).isEmpty();
    assertThat(of(config, "cs.uni.example").ignored())
        .containsExactly(DomainName.of("dead.example"));
  }

  @Test
  void aKeyThatImpliesAProviderOutranksALessSpecificOne() throws ConfigException {
    Config config =
        config(
            "'cf_zone': 'a.example', 'external_id': 'ours'",
            "'uni.example': {'role_arn': '"
                + ROLE
                + "'}, '*.uni.example': {'provider': 'route53'}, 'lab.cs.uni.example': {'cf_zone':"
                + " 'uni.example'}");
    assertThat(config.warnings()).isEmpty();
    assertThat(hosts(config))
        .containsExactly(
            "cloudflare", "route53", "cloudflare", "route53:111111111111", "cloudflare");
    assertThat(of(config, "uni.example").provider())
        .isEqualTo(
            new Route53Settings(
                List.of(), Optional.of(new AssumedRole(ROLE, Optional.of("ours")))));
  }

  @Test
  void anEmptyRoleMeansTheOwnAccountAgain() throws ConfigException {
    assertThat(hosts(config("'role_arn': '" + ROLE + "'", "'a.example': {'role_arn': ''}")))
        .startsWith("route53", "route53:111111111111");
  }

  @Test
  void soDoesAnEmptyProviderAndAnEmptyEmailMeansNoMail() throws ConfigException {
    DomainSettings reset =
        of(
            config(
                "'provider': 'cloudflare', 'email': {'to': 'a@a.example', 'from': 'a@a.example'}",
                "'a.example': {'provider': '', 'email': ''}"),
            "a.example");
    assertThat(reset.provider().host()).isEqualTo("route53");
    assertThat(reset.recipients()).isEmpty();
  }

  @Test
  void eachDomainCanHaveAFileOfItsOwn() throws ConfigException {
    Config config =
        config(
            "'provider': 'file:zones/{Domain}.zone', 'resolvers': ['file:zones/{domain}.zone',"
                + " 'file:v.zone']",
            "'*.uni.example': {'provider': 'file:zones/uni.example.zone'}");
    assertThat(config.providers())
        .flatMap(ProviderSettings::files)
        .map(Path::toString)
        .containsExactly(
            "conf/zones/a.example.zone",
            "conf/zones/uni.example.zone",
            "conf/zones/xuni.example.zone");
    assertThat(config.resolvers())
        .as("the subdomains have no fragments of their own")
        .containsExactlyElementsOf(
            zoneFiles("zones/a.example", "zones/uni.example", "zones/xuni.example", "v"));
  }

  @Test
  void aDomainAtAnotherHostHasNoFragmentToResolveFrom() throws ConfigException {
    String entries = "'a.example': {'provider': 'file:out/{domain}.zone'}";
    assertThat(config("'resolvers': 'file:out/{domain}.zone'", entries).resolvers())
        .containsExactlyElementsOf(zoneFiles("out/a.example"));
    assertThat(config("'resolvers': 'file:in/{domain}.zone'", entries).resolvers()).hasSize(5);
  }

  private static List<ResolverSpec> zoneFiles(String... names) {
    return Stream.of(names)
        .<ResolverSpec>map(it -> new ResolverSpec.ZoneFile(Path.of("conf", it + ".zone")))
        .toList();
  }

  @Test
  void onlyOwnersNeedGetMail() throws ConfigException {
    Config config =
        config(
            "'email': {'from': 'spf@a.example'}",
            "'uni.example': {'email': {'to': 'it@uni.example'}}");
    assertThat(of(config, "a.example").recipients()).isEmpty();
    assertThat(of(config, "uni.example").recipients())
        .hasSize(1)
        .isEqualTo(config.email().orElseThrow().to());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "'b.example': {'ttl': 60}|\"b.example\" matches none of the sending domains",
        "'*.a.example': {}|a.example itself needs a key of its own",
        "'a.example': {'tll': 60}|the nearest known one is \"ttl\"",
        "'a.example': {'external_id': 'ours'}|external_id is ignored: it goes with role_arn",
        "'*.example': {'tsig_key_file': 'k'}|tsig_key_file is ignored: it goes with the provider"
      })
  void warns(String entries, String warning) throws ConfigException {
    assertThat(config("", entries).warnings())
        .singleElement()
        .asString()
        .startsWith("spfs.json:1:")
        .contains(warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "``|'*': {}|go at the top",
        "``|'a.*.example': {}|neither a domain nor *.SUFFIX",
        "``|'a.example': {}, 'A.example.': {}|given twice",
        "``|'a.example': 'cloudflare'|expected an object",
        "``|'a.example': {'profile': 'other'}|profile can be set only at the top",
        "``|'a.example': {'email': {'from': 'a@a.example'}}|email.from can be set only at the top",
        "``|'a.example': {'email': {'to': 'a@a.example'}}|email.from is missing at the top",
        "``|'a.example': {'role_arn': 'arn:aws:iam::111111111111:role/*'}|must be a role's ARN",
        "``|'a.example': {'role_arn': '" + ROLE + "', 'external_id': 'a b'}|2 to 1,224",
        "``|'a.example': {'role_arn': '" + ROLE + "', 'cf_zone': 'a.example'}|role_arn means",
        "``|'a.example': {'provider': 'file:{zone}.txt'}|placeholder other than {domain}",
        "'ttl': 30|'a.example': {'provider': 'cloudflare'}|for a domain at Cloudflare",
        "'ttl': -1|'a.example': {}, '*.example': {}|ttl: -1 is not between",
        "'webhooks': {'url': 'env:A', 'format': 'json', 'secret': 'one'}|'a.example': {'webhooks':"
            + " {'url': 'env:A', 'format': 'json'}}|not its secret"
      })
  void rejectsOnce(String top, String entries, String problem) {
    assertThatThrownBy(() -> config(top, entries))
        .isInstanceOfSatisfying(
            ConfigException.class,
            e ->
                assertThat(e.problems())
                    .singleElement()
                    .asString()
                    .startsWith("spfs.json:1:")
                    .contains(problem));
  }
}
