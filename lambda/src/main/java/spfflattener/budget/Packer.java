package spfflattener.budget;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.flatten.Policy;
import spfflattener.net.AddressSet;
import spfflattener.net.Network;

/** Lays a policy out over records of a given size. Live terms end the last record. */
public final class Packer {
  /** The end of a record that is filled by an exact search and not in address order. */
  private static final int SEARCHED_BYTES = 60;

  private record Item(Network network, int bytes) {}

  private final ChainNames names;
  private final Policy policy;
  private final List<Item> items = new ArrayList<>();
  private final int networkBytes;

  /** By position, the bytes besides networks: every size that is tried asks for them again. */
  private final Map<Integer, Integer> ofLast = new HashMap<>();

  private final Map<Integer, Integer> ofLinking = new HashMap<>();

  public Packer(ChainNames names, Policy policy) {
    this.names = names;
    this.policy = policy;
    StringBuilder term = new StringBuilder(" ip4:");
    for (Network network : policy.addresses().networks()) {
      term.setLength(" ip4:".length());
      items.add(new Item(network, network.appendTo(term).length()));
    }
    this.networkBytes = items.stream().mapToInt(Item::bytes).sum();
  }

  /** The shortest chain found, or empty if it would need more than the given records. */
  public Optional<List<ChainRecord>> pack(int size, int maxRecords) {
    int roomBefore = 0;
    for (int count = 1; count <= maxRecords; count++) {
      if (roomBefore + room(size, count - 1, true) >= networkBytes) {
        Optional<List<ChainRecord>> chain = fill(size, count, List.of(), 0);
        if (chain.isPresent()) {
          return chain;
        }
      }
      roomBefore += room(size, count - 1, false);
    }
    return Optional.empty();
  }

  /** A chain no longer than the fresh one that moves as little of an earlier layout as it can. */
  public List<ChainRecord> repack(int size, List<ChainRecord> earlier, List<ChainRecord> fresh) {
    if (earlier.isEmpty()) {
      return fresh;
    }
    List<AddressSet> places = earlier.stream().map(record -> record.policy().addresses()).toList();
    return fill(size, Math.min(earlier.size(), fresh.size()), places, 0)
        .or(() -> fill(size, fresh.size(), places, 0))
        .or(() -> fill(size, fresh.size(), places, SEARCHED_BYTES))
        .orElse(fresh);
  }

  private int room(int size, int index, boolean last) {
    ChainRecord empty = new ChainRecord(List.of(), last ? policy.live() : List.of(), !last);
    return size - (last ? ofLast : ofLinking).computeIfAbsent(index, it -> empty.bytes(names, it));
  }

  /** Keeps networks in their places, as far as that leaves some bytes free, and adds the rest. */
  private Optional<List<ChainRecord>> fill(
      int size, int count, List<AddressSet> places, int keepFree) {
    int[] free = new int[count];
    List<List<Network>> records = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      free[i] = room(size, i, i == count - 1);
      records.add(new ArrayList<>());
    }
    List<Item> pool = new ArrayList<>();
    for (Item item : items) {
      int place = 0;
      int limit = Math.min(count, places.size());
      while (place < limit
          && (!places.get(place).overlaps(item.network())
              || free[place] - keepFree < item.bytes())) {
        place++;
      }
      if (place < limit) {
        records.get(place).add(item.network());
        free[place] -= item.bytes();
      } else {
        pool.add(item);
      }
    }
    List<ChainRecord> chain = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      if (free[i] < 0) {
        return Optional.empty();
      }
      take(pool, free[i], records.get(i));
      chain.add(
          new ChainRecord(
              records.get(i), i == count - 1 ? policy.live() : List.of(), i < count - 1));
    }
    return pool.isEmpty() ? Optional.of(chain) : Optional.empty();
  }

  /** Moves items from the pool into a record, leaving as few of its bytes unused as it can. */
  private static void take(List<Item> pool, int room, List<Network> record) {
    int free = room;
    int taken = 0;
    while (taken < pool.size() && free - pool.get(taken).bytes() >= SEARCHED_BYTES) {
      free -= pool.get(taken).bytes();
      record.add(pool.get(taken++).network());
    }
    pool.subList(0, taken).clear();
    if (pool.isEmpty()) {
      return;
    }
    // Subset sum: completedBy[n] is 1 + the first item with which exactly n bytes can be filled.
    int[] completedBy = new int[free + 1];
    for (int i = 0; i < pool.size() && completedBy[free] == 0; i++) {
      int bytes = pool.get(i).bytes();
      for (int sum = free; sum >= bytes; sum--) {
        if (completedBy[sum] == 0 && (sum == bytes || completedBy[sum - bytes] != 0)) {
          completedBy[sum] = i + 1;
        }
      }
    }
    int sum = free;
    while (sum > 0 && completedBy[sum] == 0) {
      sum--;
    }
    while (sum > 0) {
      Item item = pool.remove(completedBy[sum] - 1);
      record.add(item.network());
      sum -= item.bytes();
    }
  }

  /** The bytes that the policy's terms take, without any record's overhead. */
  public int termBytes() {
    return networkBytes
        + policy.live().stream().mapToInt(term -> term.toString().length() + 1).sum();
  }
}
