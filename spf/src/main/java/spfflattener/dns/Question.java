package spfflattener.dns;

import org.jspecify.annotations.Nullable;

/** One thing to ask DNS. */
public record Question(DomainName name, RecordType type) {
  // Written out: the generated pair is slow to link and to run, and every lookup uses both.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Question question
        && type == question.type
        && name.equals(question.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode() * 31 + type.name().hashCode();
  }

  @Override
  public String toString() {
    return name + " " + type;
  }
}
