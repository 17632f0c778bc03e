package spfflattener.dns;

import org.jspecify.annotations.Nullable;

/** One thing to ask DNS. */
public record Question(DomainName name, RecordType type) implements Comparable<Question> {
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

  /** Keeps a hash map quick even when a sender chooses names that collide. */
  @Override
  public int compareTo(Question other) {
    int order = name.compareTo(other.name);
    return order != 0 ? order : type.compareTo(other.type);
  }

  @Override
  public String toString() {
    return name + " " + type;
  }
}
