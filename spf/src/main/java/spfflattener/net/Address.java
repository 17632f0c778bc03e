package spfflattener.net;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An IP address as an unsigned 128-bit number. All IPv4 addresses sort before IPv6. */
public record Address(Family family, long high, long low) implements Comparable<Address> {
  public Address {
    if (family == Family.V4 && (high != 0 || (low >>> 32) != 0)) {
      throw new IllegalArgumentException("an IPv4 address has 32 bits");
    }
  }

  /** Parses a literal strictly: ASCII only, no leading zeros in IPv4, no zone, no DNS. */
  public static Optional<Address> parse(String text) {
    return AddressText.parse(text);
  }

  public static Address of(byte[] bytes) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    return bytes.length == 4
        ? new Address(Family.V4, 0, Integer.toUnsignedLong(buffer.getInt()))
        : new Address(Family.V6, buffer.getLong(), buffer.getLong());
  }

  public byte[] bytes() {
    return family == Family.V4
        ? ByteBuffer.allocate(4).putInt((int) low).array()
        : ByteBuffer.allocate(16).putLong(high).putLong(low).array();
  }

  /** The IPv4 address inside an IPv4-mapped one; any other address unchanged. */
  public Address unmapped() {
    return family == Family.V6 && high == 0 && (low >>> 32) == 0xffff
        ? new Address(Family.V4, 0, low & 0xffffffffL)
        : this;
  }

  public boolean isLowest() {
    return high == 0 && low == 0;
  }

  public boolean isHighest() {
    return family == Family.V4 ? low == 0xffffffffL : high == -1 && low == -1;
  }

  public Address next() {
    return new Address(family, low == -1 ? high + 1 : high, low + 1);
  }

  public Address previous() {
    return new Address(family, low == 0 ? high - 1 : high, low - 1);
  }

  BigInteger number() {
    return new BigInteger(1, bytes());
  }

  @Override
  public int compareTo(Address other) {
    if (family != other.family) {
      return family == Family.V4 ? -1 : 1;
    }
    return high != other.high
        ? Long.compareUnsigned(high, other.high)
        : Long.compareUnsigned(low, other.low);
  }

  // Written out here, in Network and in Range: the generated pair is slow to link and to run.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Address address
        && low == address.low
        && high == address.high
        && family == address.family;
  }

  @Override
  public int hashCode() {
    return (family.bits() * 31 + Long.hashCode(high)) * 31 + Long.hashCode(low);
  }

  @Override
  public String toString() {
    return AddressText.print(this, new StringBuilder()).toString();
  }
}
