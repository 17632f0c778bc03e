package spfflattener.explain;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import spfflattener.chain.Refusal;
import spfflattener.dns.DomainName;
import spfflattener.net.Family;
import spfflattener.observe.Resolution;
import spfflattener.report.Style;
import spfflattener.testing.Zone;
import spfflattener.tree.Stop;

class ExplanationTest {
  private static final DomainName DOMAIN = DomainName.of("example.com");

  @Test
  void marksVoidFaultsForEachFamilyAndWhatTheyHide() throws Refusal {
    Zone zone =
        new Zone()
            .spf("example.com", "a mx a:h.example a:i.example include:six.example -all")
            .spf("six.example", "ip6:2001:db8::/48")
            .set("example.com", "MX", "10 h.example");
    Stream.of("example.com", "h.example", "i.example")
        .forEach(name -> zone.set(name, "A", "192.0.2.1"));
    Explanation explanation =
        Explanation.of(DOMAIN, Optional.empty(), Resolution.of(zone), Clock.systemUTC());
    assertThat(explanation.stops()).extracting(Stop::family).containsOnly(Family.V6);
    assertThat(new ExplanationText(Style.PLAIN).render(explanation))
        .contains(
            "[permerror for IPv6]",
            "IPv6 mail gets permerror at a:i.example: it is the third void lookup (one that finds"
                + " nothing). That hides include:six.example",
            "at a:h.example: it is the third void lookup (one that finds nothing), for receivers"
                + " that count mail hosts too");
  }
}
