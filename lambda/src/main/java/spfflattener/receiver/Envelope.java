package spfflattener.receiver;

import spfflattener.net.Address;

/** What a client presents. Without a sender, its HELO name is the identity. */
public record Envelope(Address ip, String sender, String helo) {
  public Envelope {
    ip = ip.unmapped();
    sender =
        sender.startsWith("<") && sender.endsWith(">")
            ? sender.substring(1, sender.length() - 1)
            : sender;
  }

  boolean isHelo() {
    return sender.isEmpty();
  }

  Envelope heloOnly() {
    return new Envelope(ip, "", helo);
  }
}
