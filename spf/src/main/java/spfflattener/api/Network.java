package spfflattener.api;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import org.jspecify.annotations.Nullable;
import spfflattener.net.Address;
import spfflattener.net.Family;
import spfflattener.text.Printable;

/** A block of IPv4 or IPv6 addresses, such as {@code 192.0.2.0/24}. Host bits are cleared. */
public final class Network {
  private static final int NO_SCOPE = -1;

  private final spfflattener.net.Network block;

  Network(spfflattener.net.Network block) {
    this.block = block;
  }

  /**
   * Reads CIDR notation, without asking DNS.
   *
   * @param text an address, with or without a prefix length
   * @return the network
   * @throws IllegalArgumentException if the text is anything else
   */
  public static Network parse(String text) {
    return new Network(
        spfflattener.net.Network.parse(text)
            .orElseThrow(
                () -> new IllegalArgumentException(Printable.quoted(text) + " is not a network")));
  }

  /**
   * Makes the network around an address.
   *
   * @param address any address in it
   * @param prefixLength how many leading bits its addresses share
   * @return the network
   * @throws IllegalArgumentException if the address's family has no such length
   */
  public static Network of(InetAddress address, int prefixLength) {
    return new Network(
        new spfflattener.net.Network(Address.of(address.getAddress()), prefixLength));
  }

  /** {@return the first address} Its class tells the family. */
  public InetAddress address() {
    return inetAddress(block.first());
  }

  /** {@return how many leading bits the addresses share} */
  public int prefixLength() {
    return block.length();
  }

  /**
   * Tests an address as a check does, for which an IPv4-mapped address is IPv4.
   *
   * @param address the address
   * @return whether it lies in this network
   */
  public boolean contains(InetAddress address) {
    return block.contains(Address.of(address.getAddress()).unmapped());
  }

  spfflattener.net.Network block() {
    return block;
  }

  static InetAddress inetAddress(Address address) {
    try {
      // InetAddress.getByAddress would make IPv4 of an IPv4-mapped address.
      return address.family() == Family.V4
          ? InetAddress.getByAddress(address.bytes())
          : Inet6Address.getByAddress(null, address.bytes(), NO_SCOPE);
    } catch (UnknownHostException e) {
      throw new IllegalStateException("an address has 4 or 16 bytes", e);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Network network && block.equals(network.block);
  }

  @Override
  public int hashCode() {
    return block.hashCode();
  }

  /** {@return CIDR notation, always with the prefix length} */
  @Override
  public String toString() {
    return block.first() + "/" + block.length();
  }
}
