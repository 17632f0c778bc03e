package spfflattener.provider.route53;

import java.io.IOException;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import software.amazon.awssdk.services.route53.model.RRType;
import software.amazon.awssdk.services.route53.model.ResourceRecordSet;
import spfflattener.aws.AwsClients;
import spfflattener.chain.ChainNames;
import spfflattener.provider.Provider;
import spfflattener.time.Timing;

/** Publishes chains in Route53. */
public final class Route53Provider implements Provider {
  private final Route53Api api;
  private final HostedZones zones;
  private final Clock clock;
  private final Map<HostedZones.Zone, ZoneListing> listings = new HashMap<>();

  public Route53Provider(AwsClients aws, List<String> hostedZoneIds, Timing timing) {
    this.api = new Route53Api(aws, timing);
    this.zones = new HostedZones(api, hostedZoneIds);
    this.clock = timing.clock();
  }

  @Override
  public HostedChain read(ChainNames names) throws IOException {
    HostedZones.Zone zone = zones.enclosing(names.parent());
    ZoneListing listing = listings.computeIfAbsent(zone, unused -> new ZoneListing(api, zone));
    Map<Integer, ResourceRecordSet> texts = new TreeMap<>();
    Map<Integer, String> obstacles = new TreeMap<>();
    for (Map.Entry<Integer, List<ResourceRecordSet>> place : listing.read(names).entrySet()) {
      if (zones.exists(names.at(place.getKey()))) {
        obstacles.put(place.getKey(), "a hosted zone of its own");
      }
      for (ResourceRecordSet set : place.getValue()) {
        if (set.type() == RRType.CNAME || set.type() == RRType.NS) {
          obstacles.put(place.getKey(), "a record of type " + set.typeAsString());
        } else if (set.type() == RRType.TXT
            && (set.setIdentifier() != null || set.aliasTarget() != null)) {
          obstacles.put(place.getKey(), "an alias or a record with a routing policy");
        } else if (set.type() == RRType.TXT) {
          texts.put(place.getKey(), set);
        }
      }
    }
    if (texts.isEmpty()) {
      listing.requireNotDelegated(names.parent());
    }
    return new Route53Chain(api, clock, zone.id(), listing, names, texts, obstacles);
  }
}
