package spfflattener.trust;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import spfflattener.net.AddressSet;

/**
 * The addresses that an {@code a} or {@code mx} term has had lately.
 *
 * @param rotates whether it is a pool: an address came back, or it moved again and again
 */
public record HostMemory(List<Stay> stays, boolean rotates) {
  static final HostMemory NONE = new HostMemory(List.of(), false);

  private static final int MOVES_OF_A_POOL = 3;

  /** Addresses that stay authorised until some time, which is {@link Instant#MAX} for never. */
  public record Stay(AddressSet addresses, Instant until) {}

  public AddressSet addresses() {
    return AddressSet.unionOf(stays.stream().map(Stay::addresses).toList());
  }

  HostMemory within(AddressSet published) {
    return new HostMemory(each(stays, it -> it.intersect(published)), rotates);
  }

  /**
   * After one more answer.
   *
   * @param keepFor how long an address outlasts its host's move; empty means until approved
   */
  HostMemory next(AddressSet before, AddressSet fresh, Instant now, Optional<Duration> keepFor) {
    List<Stay> kept = new ArrayList<>(stays);
    kept.removeIf(stay -> !stay.until().isAfter(now));
    Duration window = keepFor.orElse(Duration.ofDays(1));
    if (rotates) {
      return pool(kept, fresh, now, window);
    }
    boolean cameBack = kept.stream().anyMatch(stay -> !stay.addresses().intersect(fresh).isEmpty());
    AddressSet left = before.minus(fresh);
    if (!left.isEmpty() && !window.isZero()) {
      kept.add(new Stay(left, keepFor.map(now::plus).orElse(Instant.MAX)));
    }
    if (!cameBack && kept.size() < MOVES_OF_A_POOL) {
      return new HostMemory(kept, false);
    }
    AddressSet all = new HostMemory(kept, false).addresses().union(fresh);
    return pool(List.of(new Stay(all, now.plus(window.multipliedBy(2)))), fresh, now, window);
  }

  /**
   * An address is renewed for two windows once less than one is left, so few runs store anything.
   */
  private static HostMemory pool(List<Stay> kept, AddressSet fresh, Instant now, Duration window) {
    HostMemory known = new HostMemory(kept, true);
    if (fresh.encloses(known.addresses())) {
      return NONE;
    }
    AddressSet due = fresh;
    for (Stay stay : kept) {
      due = stay.until().isBefore(now.plus(window)) ? due : due.minus(stay.addresses());
    }
    if (due.isEmpty()) {
      return known;
    }
    AddressSet renewed = due;
    List<Stay> next = new ArrayList<>(each(kept, it -> it.minus(renewed)));
    next.add(new Stay(renewed, now.plus(window.multipliedBy(2))));
    return new HostMemory(next, true);
  }

  private static List<Stay> each(List<Stay> stays, UnaryOperator<AddressSet> change) {
    return stays.stream()
        .map(stay -> new Stay(change.apply(stay.addresses()), stay.until()))
        .filter(stay -> !stay.addresses().isEmpty())
        .toList();
  }
}
