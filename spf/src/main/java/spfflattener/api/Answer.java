package spfflattener.api;

import static java.util.Objects.requireNonNull;

import java.net.InetAddress;
import java.time.Duration;
import java.util.List;

/**
 * What a {@link Resolver} found. An empty list says that the name exists, without records of the
 * asked type.
 */
public sealed interface Answer {
  /** {@return how long the answer may be cached} The library keeps it for an hour at most. */
  Duration ttl();

  /**
   * TXT records.
   *
   * @param texts one for each record: its strings joined with nothing between, and no quotes
   * @param ttl how long the answer may be cached
   */
  record Texts(List<String> texts, Duration ttl) implements Answer {
    /** Copies the list. */
    public Texts {
      texts = List.copyOf(texts);
      requireNonNull(ttl, "ttl");
    }
  }

  /**
   * A or AAAA records.
   *
   * @param addresses the addresses; those of the family that was not asked for are ignored
   * @param ttl how long the answer may be cached
   */
  record Addresses(List<InetAddress> addresses, Duration ttl) implements Answer {
    /** Copies the list. */
    public Addresses {
      addresses = List.copyOf(addresses);
      requireNonNull(ttl, "ttl");
    }
  }

  /**
   * MX or PTR records.
   *
   * @param names the host names, with or without the final dot, and without MX preferences
   * @param ttl how long the answer may be cached
   */
  record Names(List<String> names, Duration ttl) implements Answer {
    /** Copies the list. */
    public Names {
      names = List.copyOf(names);
      requireNonNull(ttl, "ttl");
    }
  }

  /**
   * The name does not exist (NXDOMAIN).
   *
   * @param ttl how long the answer may be cached
   */
  record NoSuchName(Duration ttl) implements Answer {
    /** Refuses null. */
    public NoSuchName {
      requireNonNull(ttl, "ttl");
    }
  }
}
