package spfflattener.api;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import spfflattener.dns.Answer.Data;
import spfflattener.dns.Answer.Failure;
import spfflattener.dns.Answer.NoData;
import spfflattener.dns.Answer.NoSuchName;
import spfflattener.dns.Answer.Target;
import spfflattener.dns.Dns;
import spfflattener.dns.DomainName;
import spfflattener.dns.Question;
import spfflattener.net.Address;
import spfflattener.net.Family;

/** A user's resolver as the engine needs it: it never blocks, never throws, and always answers. */
record ResolverAdapter(Resolver resolver, Executor threads, Duration patience) implements Dns {
  @Override
  public CompletableFuture<spfflattener.dns.Answer> ask(Question question) {
    RecordType type = RecordType.valueOf(question.type().name());
    var answer = new CompletableFuture<spfflattener.dns.Answer>();
    AtomicBoolean returned = new AtomicBoolean();
    FutureTask<?> asking =
        new FutureTask<>(
            () -> {
              CompletionStage<Answer> stage = call(question.name().toString(), type);
              returned.set(true);
              return stage.handle(
                  (found, error) ->
                      answer.complete(error == null ? convert(found, type) : failure(error)));
            });
    // An answer that is there before the call returns comes from the time limit or from close().
    var unused = answer.thenAccept(it -> interruptUnless(returned.get(), asking));
    threads.execute(asking);
    return answer.completeOnTimeout(
        new Failure("no answer"), patience.toNanos(), TimeUnit.NANOSECONDS);
  }

  private static void interruptUnless(boolean returned, FutureTask<?> asking) {
    if (!returned) {
      asking.cancel(true);
    }
  }

  private CompletionStage<Answer> call(String name, RecordType type) {
    try {
      CompletionStage<Answer> stage = resolver.resolve(name, type);
      return stage != null
          ? stage
          : CompletableFuture.failedFuture(new NullPointerException("the resolver gave null"));
    } catch (Throwable e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private static Failure failure(Throwable error) {
    Throwable cause =
        error instanceof CompletionException ? requireNonNullElse(error.getCause(), error) : error;
    return new Failure(requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName()));
  }

  private static spfflattener.dns.Answer convert(@Nullable Answer answer, RecordType type) {
    if (answer == null) {
      return new Failure("the resolver gave null");
    }
    long ttl = Math.max(0, Math.min(answer.ttl().toSeconds(), Integer.MAX_VALUE));
    if (answer instanceof Answer.NoSuchName) {
      return new NoSuchName(ttl);
    }
    if (answer instanceof Answer.Texts it && type == RecordType.TXT) {
      List<String> texts = it.texts();
      return texts.isEmpty() ? new NoData(ttl) : Data.ofTexts(texts, ttl);
    }
    if (answer instanceof Answer.Addresses it
        && (type == RecordType.A || type == RecordType.AAAA)) {
      List<Address> addresses = addresses(it, type == RecordType.A ? Family.V4 : Family.V6);
      return addresses.isEmpty() ? new NoData(ttl) : Data.ofAddresses(addresses, ttl);
    }
    if (answer instanceof Answer.Names it && (type == RecordType.MX || type == RecordType.PTR)) {
      return it.names().isEmpty() ? new NoData(ttl) : Data.ofTargets(targets(it), ttl);
    }
    return new Failure(
        "the resolver gave Answer." + answer.getClass().getSimpleName() + " for " + type);
  }

  private static List<Address> addresses(Answer.Addresses answer, Family family) {
    return answer.addresses().stream()
        .map(address -> Address.of(address.getAddress()))
        .filter(address -> address.family() == family)
        .toList();
  }

  /** What is no host name, such as the "." of a null MX (RFC 7505), has no addresses. */
  private static List<Target> targets(Answer.Names answer) {
    return answer.names().stream()
        .flatMap(name -> DomainName.parse(name).stream())
        .map(name -> new Target(name, 0))
        .toList();
  }
}
