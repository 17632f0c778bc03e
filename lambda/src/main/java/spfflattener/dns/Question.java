package spfflattener.dns;

/** One thing to ask DNS. */
public record Question(DomainName name, RecordType type) {
  @Override
  public String toString() {
    return name + " " + type;
  }
}
