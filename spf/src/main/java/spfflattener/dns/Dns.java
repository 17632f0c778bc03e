package spfflattener.dns;

import java.util.concurrent.CompletableFuture;
import spfflattener.net.Address;

/** A source of DNS answers. */
@FunctionalInterface
public interface Dns {
  /** Never completes exceptionally: trouble is an {@link Answer.Failure}. */
  CompletableFuture<Answer> ask(Question question);

  default Answer lookup(DomainName name, RecordType type) {
    return ask(new Question(name, type)).join();
  }

  /** Whether the host has the given address. A failed lookup confirms nothing. */
  default boolean pointsTo(DomainName host, Address address) {
    return lookup(host, RecordType.addressOf(address.family())) instanceof Answer.Data data
        && data.addresses().contains(address);
  }
}
