package spfflattener.observe;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import spfflattener.chain.ChainNames;
import spfflattener.chain.ChainRecord;
import spfflattener.chain.PublishedChain;
import spfflattener.decision.Observation.Visible;
import spfflattener.dns.Answer;
import spfflattener.dns.Dns;
import spfflattener.dns.Question;
import spfflattener.dns.RecordType;
import spfflattener.spf.Published;

/**
 * Asks the resolvers how a chain is served.
 *
 * @param served whether any of them is a server, and not a zone file
 */
record Resolvers(Dns dns, boolean served) {
  /** The chain as receivers get it. */
  CompletableFuture<Visible> visible(ChainNames names) {
    return visible(names, List.of(), 0);
  }

  /** Asks for one record, and for the rest only if that is not as published. */
  CompletableFuture<Visible> sampled(PublishedChain published, int index) {
    List<String> texts = published.texts();
    return dns.ask(new Question(published.names().at(index), RecordType.TXT))
        .thenCompose(
            answer ->
                Published.of(answer) instanceof Published.Present it
                        && it.text().equals(texts.get(index))
                    ? completedFuture(new Visible(texts, published.isWhole(), 0, 0, false, true))
                    : visible(published.names()));
  }

  private CompletableFuture<Visible> visible(
      ChainNames names, List<String> earlier, long earlierTtl) {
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
                  return visible(names, texts, ttl);
                }
              }
              long longest = Math.max(ttl, answer.longestTtl());
              boolean whole = texts.size() > index;
              return completedFuture(
                  new Visible(texts, whole, ttl, longest, failed, served || longest > 0));
            });
  }
}
