package spfflattener.spf;

import java.util.function.Function;
import spfflattener.dns.DomainName;

/** What each macro letter stands for (section 7.2). */
record MacroValues(Checker checker, Query query, DomainName current)
    implements Function<Character, String> {
  @Override
  public String apply(Character letter) {
    return switch (letter) {
      case 's' -> query.sender();
      case 'l' -> query.localPart();
      case 'o' -> query.domain();
      case 'd' -> current.toString();
      case 'i' -> ReverseNames.dotted(query.ip(), false);
      case 'p' -> validatedName();
      case 'v' -> ReverseNames.zone(query.ip());
      case 'h' -> query.helo().isEmpty() ? "unknown" : query.helo();
      case 'c' -> query.ip().toString();
      case 'r' -> query.receiver();
      case 't' -> Long.toString(checker.clock().instant().getEpochSecond());
      default -> throw new IllegalArgumentException("the parser admits no macro " + letter);
    };
  }

  private String validatedName() {
    ReverseNames names = new ReverseNames(checker.dns(), query.ip());
    return names
        .firstValidated(current::equals)
        .or(() -> names.firstValidated(name -> name.isWithin(current)))
        .or(() -> names.firstValidated(name -> true))
        .map(DomainName::toString)
        .orElse("unknown");
  }
}
