package spfflattener.provider.cloudflare;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.TxtStrings;
import spfflattener.json.Omissible;
import spfflattener.json.OmittedIfEmpty;

/** The documents of Cloudflare's API, as far as they are used. */
final class Wire {
  record Acknowledgement(boolean success, @OmittedIfEmpty List<Complaint> errors) {}

  /** For some codes, such as 6003, only the chain tells the reason. */
  record Complaint(
      @Omissible int code,
      String message,
      @OmittedIfEmpty @JsonProperty("error_chain") List<Complaint> chain) {
    String describe() {
      return message
          + " (code "
          + code
          + ")"
          + chain.stream().map(cause -> ": " + cause.describe()).collect(joining());
    }
  }

  record Listing<T>(
      List<T> result, @Omissible @JsonProperty("result_info") @Nullable Paging paging) {}

  record Paging(@Omissible @JsonProperty("total_pages") int totalPages) {}

  record ZoneInfo(String id, String name, String status, @Omissible @Nullable String type) {}

  /** One value. Unlike Route53, Cloudflare gives each value of a name its own id. */
  record DnsValue(
      String id, String name, String type, @Omissible @Nullable String content, long ttl) {
    String text() {
      return TxtStrings.BIND.unquote(requireNonNullElse(content, ""));
    }
  }

  record Batch(List<Deletion> deletes, List<TxtValue> patches, List<TxtValue> posts) {}

  record Deletion(String id) {}

  record TxtValue(
      @Omissible @Nullable String id, String type, String name, String content, long ttl) {}

  private Wire() {}
}
