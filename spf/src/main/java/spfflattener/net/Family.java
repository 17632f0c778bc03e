package spfflattener.net;

/** An address family. */
public enum Family {
  V4(32, "IPv4"),
  V6(128, "IPv6");

  private final int bits;
  private final String label;

  Family(int bits, String label) {
    this.bits = bits;
    this.label = label;
  }

  public int bits() {
    return bits;
  }

  public String label() {
    return label;
  }

  /** The network of every address in this family. */
  public Network everything() {
    return new Network(new Address(this, 0, 0), 0);
  }
}
