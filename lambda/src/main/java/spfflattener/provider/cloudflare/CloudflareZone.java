package spfflattener.provider.cloudflare;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.type.TypeReference;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import spfflattener.chain.ChainNames;
import spfflattener.dns.DomainName;

/** One zone's records, listed once for all its domains. */
final class CloudflareZone {

  private final CloudflareApi api;
  private final String path;
  private final DomainName name;
  private final Map<String, List<Wire.DnsValue>> byPrefix = new HashMap<>();
  private @Nullable List<Wire.DnsValue> delegations;

  CloudflareZone(CloudflareApi api, String id, DomainName name) {
    this.api = api;
    this.path = "/zones/" + URLEncoder.encode(id, UTF_8) + "/dns_records";
    this.name = name;
  }

  /** A chain's entries as first listed in this run. */
  Map<Integer, List<Wire.DnsValue>> listed(ChainNames names) throws IOException {
    if (!names.parent().equals(name)) {
      delegations = delegations == null ? list("type=NS") : delegations;
      for (Wire.DnsValue entry : delegations) {
        if (entry.type().equals("NS")
            && DomainName.parse(entry.name())
                .filter(it -> !it.equals(name) && names.parent().isWithin(it))
                .isPresent()) {
          throw new IOException(
              entry.name() + " is delegated away from the Cloudflare zone " + name);
        }
      }
    }
    // One listing serves all the zone's chains whose names start alike.
    List<Wire.DnsValue> candidates = byPrefix.get(names.prefix());
    if (candidates == null) {
      candidates =
          list(
              names.prefix().isEmpty()
                  ? "name.endswith=" + name
                  : "name.startswith=" + names.prefix());
      byPrefix.put(names.prefix(), candidates);
    }
    return byPosition(candidates, names);
  }

  /** A chain's entries as they are now. */
  Map<Integer, List<Wire.DnsValue>> current(ChainNames names) throws IOException {
    return byPosition(
        list(
            (names.prefix().isEmpty() ? "" : "name.startswith=" + names.prefix() + "&")
                + "name.endswith="
                + names.suffix()),
        names);
  }

  void submit(Wire.Batch batch) throws IOException {
    api.post(path + "/batch", batch);
  }

  private List<Wire.DnsValue> list(String filter) throws IOException {
    return api.list(
        path + "?per_page=1000&" + filter, new TypeReference<Wire.Listing<Wire.DnsValue>>() {});
  }

  private static Map<Integer, List<Wire.DnsValue>> byPosition(
      List<Wire.DnsValue> entries, ChainNames names) {
    Map<Integer, List<Wire.DnsValue>> positions = new TreeMap<>();
    for (Wire.DnsValue entry : entries) {
      int index =
          DomainName.parse(entry.name())
              .or(() -> DomainName.typed(entry.name()))
              .map(names::indexOf)
              .orElse(-1);
      if (index >= 0) {
        positions.computeIfAbsent(index, unused -> new ArrayList<>()).add(entry);
      }
    }
    return positions;
  }
}
