package spfflattener.net;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A CIDR block. Host bits of the given address are cleared. */
public record Network(Address first, int length) implements Comparable<Network> {
  public Network {
    int hostBits = first.family().bits() - length;
    if (length < 0 || hostBits < 0) {
      throw new IllegalArgumentException("no such prefix length: " + length);
    }
    long high = first.high() & ~ones(hostBits - 64);
    long low = first.low() & ~ones(hostBits);
    if (high != first.high() || low != first.low()) {
      first = new Address(first.family(), high, low);
    }
  }

  /** Parses {@code address} or {@code address/length}. */
  public static Optional<Network> parse(String text) {
    int slash = text.indexOf('/');
    Address address = Address.parse(slash < 0 ? text : text.substring(0, slash)).orElse(null);
    if (address == null) {
      return Optional.empty();
    }
    int bits = address.family().bits();
    int length = slash < 0 ? bits : AddressText.decimal(text, slash + 1, text.length(), bits);
    return length < 0 ? Optional.empty() : Optional.of(new Network(address, length));
  }

  public Family family() {
    return first.family();
  }

  /** The IPv4 network inside an IPv4-mapped one; any other network unchanged. */
  public Network unmapped() {
    Address inner = first.unmapped();
    return inner.family() == family()
        ? this
        : new Network(inner, length - (Family.V6.bits() - Family.V4.bits()));
  }

  public Address last() {
    int hostBits = family().bits() - length;
    return new Address(family(), first.high() | ones(hostBits - 64), first.low() | ones(hostBits));
  }

  public boolean contains(Address address) {
    if (address.family() != first.family()) {
      return false;
    }
    if (first.family() == Family.V4) {
      return ((address.low() ^ first.low()) >>> (32 - length)) == 0;
    }
    return ((address.high() ^ first.high()) & ~ones(64 - length)) == 0
        && ((address.low() ^ first.low()) & ~ones(128 - length)) == 0;
  }

  private static long ones(int count) {
    return count <= 0 ? 0 : count >= 64 ? -1 : (1L << count) - 1;
  }

  @Override
  public int compareTo(Network other) {
    int order = first.compareTo(other.first);
    return order != 0 ? order : Integer.compare(length, other.length);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Network network
        && length == network.length
        && first.equals(network.first);
  }

  @Override
  public int hashCode() {
    return first.hashCode() * 31 + length;
  }

  /** CIDR notation; a single address has no length. */
  @Override
  public String toString() {
    return appendTo(new StringBuilder(18)).toString();
  }

  /** The same text, without a string of its own: a fleet's run prints millions. */
  public StringBuilder appendTo(StringBuilder out) {
    AddressText.print(first, out);
    return length == family().bits() ? out : out.append('/').append(length);
  }
}
