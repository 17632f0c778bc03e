package spfflattener.provider.rfc2136;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.TSIGRecord;
import spfflattener.net.HostPort;
import spfflattener.text.Printable;

/** Signed exchanges with the primary server. No reply is believed unless it is signed too. */
final class Primary {
  private static final Duration QUERY_TIMEOUT = Duration.ofSeconds(3);
  private static final Duration UPDATE_TIMEOUT = Duration.ofSeconds(20);

  /** The server was not heard from, so an update may or may not have happened. */
  static final class NoReply extends IOException {
    private static final long serialVersionUID = 1;

    NoReply(String message, Throwable cause) {
      super(message, cause);
    }
  }

  private final HostPort server;
  private final InetSocketAddress address;
  private final TsigKey key;
  private final Clock clock;
  private boolean keyAccepted;

  Primary(HostPort server, TsigKey key, Clock clock) throws IOException {
    this.server = server;
    this.address = new InetSocketAddress(server.host(), server.port());
    this.key = key;
    this.clock = clock;
    if (address.isUnresolved()) {
      throw new IOException("the name server " + server.host() + " has no address");
    }
  }

  InetSocketAddress address() {
    return address;
  }

  static Message query(Name name, int type) {
    Message query = Message.newQuery(Record.newRecord(name, type, DClass.IN));
    query.getHeader().unsetFlag(Flags.RD);
    return query;
  }

  Message ask(Name name, int type) throws IOException {
    return ask(List.of(name), type).get(0);
  }

  /** All at once over UDP, and over TCP whatever gets no answer so. */
  List<Message> ask(List<Name> names, int type) throws IOException {
    List<CompletableFuture<Message>> sent =
        names.stream().map(name -> send(query(name, type), false)).toList();
    List<Message> replies = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      Message reply;
      try {
        reply = await(sent.get(i));
      } catch (NoReply lost) {
        reply = await(send(query(names.get(i), type), true));
      }
      if (reply.getRcode() != Rcode.NOERROR && reply.getRcode() != Rcode.NXDOMAIN) {
        throw failure(
            "answered "
                + Rcode.string(reply.getRcode())
                + " for "
                + names.get(i).toString(true)
                + ". Check that it serves that zone, and lets the key "
                + key
                + " query it");
      }
      replies.add(reply);
    }
    return replies;
  }

  /** Returns false if a prerequisite is not met. */
  boolean update(Message update, Name zone) throws IOException {
    int rcode = await(send(update, true)).getRcode();
    return switch (rcode) {
      case Rcode.NOERROR -> true;
      case Rcode.NXDOMAIN, Rcode.YXDOMAIN, Rcode.NXRRSET, Rcode.YXRRSET -> false;
      case Rcode.REFUSED ->
          throw failure(
              "refused the update of "
                  + zone.toString(true)
                  + " (REFUSED). Let the key "
                  + key
                  + " change the TXT records of the chain: update-policy or allow-update in BIND."
                  + " PowerDNS needs dnsupdate=yes, this machine in allow-dnsupdate-from, and the"
                  + " key in the zone's TSIG-ALLOW-DNSUPDATE if that is set");
      case Rcode.NOTAUTH, Rcode.NOTZONE, Rcode.NOTIMP ->
          throw failure(
              "takes no updates of "
                  + zone.toString(true)
                  + " ("
                  + Rcode.string(rcode)
                  + "). Name the zone's primary server");
      default ->
          throw failure(
              "could not update "
                  + zone.toString(true)
                  + " ("
                  + Rcode.string(rcode)
                  + "); its log says why");
    };
  }

  private CompletableFuture<Message> send(Message message, boolean tcp) {
    SimpleResolver resolver = new SimpleResolver(address);
    resolver.setIoClientFactory(FreshConnections.INSTANCE);
    resolver.setTCP(tcp);
    resolver.setTimeout(tcp ? UPDATE_TIMEOUT : QUERY_TIMEOUT);
    resolver.setTSIGKey(key.signer(clock));
    return resolver.sendAsync(message).toCompletableFuture();
  }

  private Message await(CompletableFuture<Message> sent) throws IOException {
    Message reply;
    try {
      reply = sent.join();
    } catch (CompletionException e) {
      String cause = e.getCause() instanceof IOException io ? Printable.cause(io) : "no answer";
      throw new NoReply("the name server " + server + " cannot be reached: " + cause, e);
    }
    TSIGRecord signature = reply.getTSIG();
    int error = signature == null ? Rcode.NOERROR : signature.getError();
    // Knot says BADKEY whenever no ACL lets the key do what was asked.
    if (error == Rcode.BADKEY && keyAccepted) {
      throw failure(
          "knows the TSIG key "
              + key
              + ", but does not let it do this (BADKEY). In Knot, give the zone an ACL with this"
              + " key, this machine's address if it names any, and action: update");
    }
    if (error == Rcode.BADKEY) {
      throw failure(
          "does not know the TSIG key "
              + key
              + " with that algorithm, or has no ACL for it (BADKEY). Check the key's name and"
              + " algorithm and, in Knot, that the zone has an ACL with this key and action:"
              + " update");
    }
    if (error == Rcode.BADSIG) {
      throw failure("does not accept the secret of the TSIG key " + key + " (BADSIG)");
    }
    if (signature != null
        && (error == Rcode.BADTIME
            || Duration.between(signature.getTimeSigned(), clock.instant())
                    .abs()
                    .compareTo(signature.getFudge())
                > 0)) {
      throw failure(
          "has a clock that differs from this machine's by more than TSIG allows (BADTIME). Set"
              + " both clocks right");
    }
    // Knot does not sign its refusal of a zone that it lacks.
    if (!reply.isVerified() && reply.getRcode() == Rcode.REFUSED && reply.getQuestion() != null) {
      throw failure(
          "answered REFUSED for "
              + reply.getQuestion().getName().toString(true)
              + ", without a signature. Check that it serves that zone, and has the TSIG key "
              + key);
    }
    if (!reply.isVerified()) {
      throw failure(
          "answered "
              + Rcode.string(reply.getRcode())
              + " without a valid signature, so the answer is not believed. Check that it has the"
              + " TSIG key "
              + key
              + ", with the same algorithm and secret");
    }
    keyAccepted = true;
    return reply;
  }

  private IOException failure(String what) {
    return new IOException("the name server " + server + " " + what);
  }

  @Override
  public String toString() {
    return server.toString();
  }
}
