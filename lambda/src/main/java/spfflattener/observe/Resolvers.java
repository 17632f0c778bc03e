package spfflattener.observe;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.decision.Observation;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;
import spfflattener.spf.Published;

/** Questions to the resolvers on how a chain is served. */
record Resolvers(Dns dns) {
  /**
   * The chain as receivers get it.
   *
   * @param served whether any of the resolvers is a server, and not a zone file
   */
  CompletableFuture<Observation.Visible> visible(ChainNames names, boolean served) {
    return visible(names, served, List.of(), 0);
  }

  /** Asks for one record, and for the rest only if that is not as published. */
  CompletableFuture<Observation.Visible> sampled(
      PublishedChain published, int index, boolean served) {
    List<String> texts = published.texts();
    return dns.ask(new Question(published.names().at(index), RecordType.TXT))
        .thenCompose(
            answer ->
                Published.of(answer) instanceof Published.Present it
                        && it.text().equals(texts.get(index))
                    ? CompletableFuture.completedFuture(
                        new Observation.Visible(texts, 0, 0, false, true))
                    : visible(published.names(), served));
  }

  private CompletableFuture<Observation.Visible> visible(
      ChainNames names, boolean served, List<String> earlier, long earlierTtl) {
    int index = earlier.size();
    return dns.ask(new Question(names.at(index), RecordType.TXT))
        .thenCompose(
            answer -> {
              boolean failed = answer instanceof Answer.Failure;
              long ttl = Math.max(earlierTtl, answer.ttl());
              List<String> texts = new ArrayList<>(earlier);
              if (Published.of(answer) instanceof Published.Present present) {
                texts.add(present.text());
                if (ChainRecord.read(present.text(), names, index).links()) {
                  return visible(names, served, texts, ttl);
                }
              }
              long longest = Math.max(ttl, answer.longestTtl());
              return CompletableFuture.completedFuture(
                  new Observation.Visible(texts, ttl, longest, failed, served || longest > 0));
            });
  }
}
