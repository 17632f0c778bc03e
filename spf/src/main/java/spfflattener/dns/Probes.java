package spfflattener.dns;

import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Questions that find out whether a name is an alias, or exists only through a wildcard. */
public record Probes(Dns dns) {
  /** No zone has this label, so whatever answers for it is a wildcard. */
  private static final String UNUSED_LABEL = "spf-flattener-probe";

  private static final int MAX_ALIASES = 8;

  /** The name at the end of a domain's CNAMEs, where its record really stands. */
  public CompletableFuture<DomainName> place(DomainName domain) {
    return place(domain, 0);
  }

  private CompletableFuture<DomainName> place(DomainName name, int aliases) {
    return dns.ask(new Question(name, RecordType.CNAME))
        .thenCompose(
            answer ->
                answer instanceof Answer.Data data
                        && !data.targets().isEmpty()
                        && aliases < MAX_ALIASES
                    ? place(data.targets().get(0).name(), aliases + 1)
                    : CompletableFuture.completedFuture(name));
  }

  /**
   * The parent of a domain that exists only through a wildcard. A name that exists hides the
   * wildcard from all names beneath it (RFC 4592), and that tells the two apart.
   */
  public CompletableFuture<Optional<DomainName>> wildcard(DomainName domain) {
    DomainName parent = domain.parent().filter(DomainName::hasDot).orElse(null);
    Optional<DomainName> beneath = unusedBeneath(domain);
    if (parent == null || beneath.isEmpty()) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    DomainName sibling = unusedBeneath(parent).orElseThrow();
    return dns.ask(new Question(sibling, RecordType.TXT))
        .thenCompose(
            answer ->
                answer instanceof Answer.NoSuchName || answer instanceof Answer.Failure
                    ? CompletableFuture.completedFuture(Optional.empty())
                    : alike(List.of(sibling, domain, beneath.get()))
                        .thenApply(same -> Optional.of(parent).filter(unused -> same)));
  }

  /** Whether the names all have the same records, and some. */
  private CompletableFuture<Boolean> alike(List<DomainName> names) {
    List<List<CompletableFuture<Answer>>> byType =
        Stream.of(RecordType.TXT, RecordType.MX, RecordType.A, RecordType.AAAA)
            .map(type -> names.stream().map(name -> dns.ask(new Question(name, type))).toList())
            .toList();
    return CompletableFuture.allOf(
            byType.stream().flatMap(List::stream).toArray(CompletableFuture<?>[]::new))
        .thenApply(
            unused -> {
              List<Set<Set<String>>> values =
                  byType.stream()
                      .map(
                          answers -> answers.stream().map(it -> values(it.join())).collect(toSet()))
                      .toList();
              return values.stream().allMatch(it -> it.size() == 1)
                  && values.stream().flatMap(Set::stream).anyMatch(it -> !it.isEmpty());
            });
  }

  public static Set<String> values(Answer answer) {
    return answer instanceof Answer.Data data
        ? Stream.of(data.texts(), data.addresses(), data.targets())
            .flatMap(List::stream)
            .map(Object::toString)
            .collect(toSet())
        : Set.of();
  }

  /** A name beneath the given one for which only a wildcard can answer. */
  public static Optional<DomainName> unusedBeneath(DomainName name) {
    return DomainName.parse(UNUSED_LABEL + "." + name);
  }
}
