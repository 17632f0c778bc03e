package spfflattener.storage;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import spfflattener.decision.DomainState;
import spfflattener.dns.DomainName;
import spfflattener.json.Documents;
import spfflattener.json.JsonException;

/** The sums and the state during one run: read once, changed in memory, saved when they differ. */
public final class Ledger {
  /** The format in which this version writes the state. It reads all earlier ones. */
  public static final int STATE_FORMAT = FormatTwo.NUMBER;

  private final Blob sumsBlob;
  private final Blob stateBlob;
  private final Sums sums;
  private State state;
  private boolean sumsChanged;
  private boolean stateChanged;

  private Ledger(Blob sumsBlob, Blob stateBlob, Sums sums, State state) {
    this.sumsBlob = sumsBlob;
    this.stateBlob = stateBlob;
    this.sums = sums;
    this.state = state;
  }

  /** Where the state of a sums file lies: {@code x.json} has {@code x.state.json} beside it. */
  public static String stateLocation(String sums) {
    return (sums.endsWith(".json") ? sums.substring(0, sums.length() - 5) : sums) + ".state.json";
  }

  /** Has no effect but to make the first {@link #load} quicker. */
  public static void preload() {
    Documents.prepare(List.of(FormatTwo.class, Sums.DomainSum.class), List.of());
  }

  public static Ledger load(Blob sumsBlob, Blob stateBlob) throws IOException {
    // The state is saved last, so it is read first: a run that slips in between makes our save
    // fail.
    Optional<byte[]> stored = stateBlob.read();
    Sums sums = parse(sumsBlob, sumsBlob.read(), Sums::parse).orElseGet(Sums::new);
    State state =
        parse(stateBlob, stored, bytes -> State.parse(bytes, sums::records))
            .orElseGet(State::empty);
    return new Ledger(sumsBlob, stateBlob, sums, state);
  }

  private static <T> Optional<T> parse(
      Blob blob, Optional<byte[]> bytes, Function<byte[], T> reader) throws IOException {
    try {
      return bytes.map(reader);
    } catch (JsonException | IllegalArgumentException | ArithmeticException e) {
      throw new IOException(
          blob
              + " is damaged ("
              + e.getMessage()
              + "). Nothing was published or overwritten. Restore an earlier version of it, or move"
              + " it away to start afresh",
          e);
    }
  }

  public Optional<List<String>> records(DomainName domain) {
    return sums.records(domain);
  }

  /** Every domain that has a state, be it another config's. */
  public Set<DomainName> domains() {
    return Collections.unmodifiableSet(state.domains().keySet());
  }

  public DomainState state(DomainName domain) {
    return state.domains().getOrDefault(domain, DomainState.NONE);
  }

  /** By channel. */
  public Map<String, Told> told(DomainName domain) {
    return state.told().getOrDefault(domain, Map.of());
  }

  public List<Parcel> outbox() {
    return state.outbox();
  }

  public Optional<DomainName> resumeAt() {
    return state.resumeAt();
  }

  public void setRecords(DomainName domain, List<String> records) {
    sumsChanged |= sums.put(domain, records);
  }

  public void setState(DomainName domain, DomainState next) {
    if (!next.equals(state(domain))) {
      state.domains().put(domain, next);
      stateChanged = true;
    }
  }

  public void setTold(DomainName domain, Map<String, Told> next) {
    if (!next.equals(told(domain))) {
      state.told().put(domain, next);
      stateChanged = true;
    }
  }

  public void setOutbox(List<Parcel> parcels) {
    stateChanged |= !parcels.equals(state.outbox());
    state = new State(state.domains(), state.told(), List.copyOf(parcels), state.resumeAt());
  }

  public void setResumeAt(Optional<DomainName> domain) {
    stateChanged |= !domain.equals(state.resumeAt());
    state = new State(state.domains(), state.told(), state.outbox(), domain);
  }

  /** Writes the state even if it is unchanged, to find out before DNS is touched that it can be. */
  public void saveBeforeWriting() throws IOException {
    stateChanged = true;
    save();
  }

  public void save() throws IOException {
    if (sumsChanged) {
      sumsBlob.write(sums.toBytes());
      sumsChanged = false;
    }
    if (stateChanged) {
      stateBlob.write(state.toBytes());
      stateChanged = false;
    }
  }
}
