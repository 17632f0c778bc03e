package spfflattener.provider.cloudflare;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import spfflattener.chain.ChainNames;
import spfflattener.dns.DomainName;
import spfflattener.dns.TxtStrings;
import spfflattener.json.Json;

/** One zone's records, listed once for all its domains. */
final class CloudflareZone {
  /** One value. Unlike Route53, Cloudflare gives each value of a name its own id. */
  record Entry(String id, String name, String type, String text, long ttl) {}

  private final CloudflareApi api;
  private final String path;
  private final DomainName name;
  private @Nullable List<Entry> candidates;
  private @Nullable List<Entry> delegations;

  CloudflareZone(CloudflareApi api, String id, DomainName name) {
    this.api = api;
    this.path = "/zones/" + URLEncoder.encode(id, UTF_8) + "/dns_records";
    this.name = name;
  }

  /** A chain's entries as first listed in this run. */
  Map<Integer, List<Entry>> listed(ChainNames names) throws IOException {
    if (!names.domain().equals(name)) {
      delegations = delegations == null ? list("type=NS") : delegations;
      for (Entry entry : delegations) {
        if (entry.type().equals("NS")
            && DomainName.parse(entry.name())
                .filter(it -> !it.equals(name) && names.domain().isWithin(it))
                .isPresent()) {
          throw new IOException(
              entry.name() + " is delegated away from the Cloudflare zone " + name);
        }
      }
    }
    candidates = candidates == null ? list("name.startswith=spf") : candidates;
    return byPosition(candidates, names);
  }

  /** A chain's entries as they are now. */
  Map<Integer, List<Entry>> current(ChainNames names) throws IOException {
    return byPosition(list("name.startswith=spf&name.endswith=." + names.domain()), names);
  }

  void submit(Json batch) throws IOException {
    api.post(path + "/batch", batch);
  }

  private List<Entry> list(String filter) throws IOException {
    return api.list(
        path + "?per_page=1000&" + filter,
        json ->
            new Entry(
                json.get("id").asText(),
                json.get("name").asText(),
                json.get("type").asText(),
                TxtStrings.BIND.unquote(json.find("content").map(Json::asText).orElse("")),
                json.get("ttl").asInt()));
  }

  private static Map<Integer, List<Entry>> byPosition(List<Entry> entries, ChainNames names) {
    Map<Integer, List<Entry>> positions = new TreeMap<>();
    for (Entry entry : entries) {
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
