package spfflattener.json;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** A JSON value. Values read from text know where they stood. */
public sealed interface Json {
  Place place();

  /** A line and column, counted from 1. */
  record Place(int line, int column) {
    public static final Place NOWHERE = new Place(0, 0);
  }

  record Member(String key, Json value, Place place) {}

  /** Members keep their order; a key may stand twice, for the reader to judge. */
  record Obj(List<Member> members, Place place) implements Json {
    public Optional<Json> find(String key) {
      for (Member member : members) {
        if (member.key().equals(key)) {
          return member.value() instanceof Null ? Optional.empty() : Optional.of(member.value());
        }
      }
      return Optional.empty();
    }

    public Json get(String key) {
      return find(key).orElseThrow(() -> new JsonException(place, '"' + key + "\" is missing"));
    }
  }

  record Arr(List<Json> items, Place place) implements Json {}

  record Text(String value, Place place) implements Json {}

  record Num(BigDecimal value, Place place) implements Json {}

  record Bool(boolean value, Place place) implements Json {}

  record Null(Place place) implements Json {}

  default Obj asObject() {
    return as(Obj.class, "an object { ... }");
  }

  default List<Json> asList() {
    return as(Arr.class, "a list [ ... ]").items();
  }

  default String asText() {
    return as(Text.class, "a text in quotes").value();
  }

  default List<String> asTexts() {
    return asList().stream().map(Json::asText).toList();
  }

  default boolean asBoolean() {
    return as(Bool.class, "true or false").value();
  }

  default int asInt() {
    try {
      return as(Num.class, "a whole number").value().intValueExact();
    } catch (ArithmeticException e) {
      throw new JsonException(place(), "expected a whole number that is not huge");
    }
  }

  private <T extends Json> T as(Class<T> type, String expected) {
    if (!type.isInstance(this)) {
      throw new JsonException(place(), "expected " + expected);
    }
    return type.cast(this);
  }

  static Json of(String text) {
    return new Text(text, Place.NOWHERE);
  }

  static Json of(long number) {
    return new Num(BigDecimal.valueOf(number), Place.NOWHERE);
  }

  static Json of(boolean truth) {
    return new Bool(truth, Place.NOWHERE);
  }

  static Json nothing() {
    return new Null(Place.NOWHERE);
  }

  static <T> Json list(Collection<T> values, Function<T, Json> each) {
    List<Json> items = new ArrayList<>(values.size());
    values.forEach(value -> items.add(each.apply(value)));
    return new Arr(items, Place.NOWHERE);
  }

  /** A list of the values' texts. */
  static <T> Json texts(Collection<T> values) {
    return list(values, value -> of(String.valueOf(value)));
  }

  static Builder object() {
    return new Builder();
  }

  /** Builds an object, member by member. */
  final class Builder {
    private final List<Member> members = new ArrayList<>();

    private Builder() {}

    public Builder put(String key, Json value) {
      members.add(new Member(key, value, Place.NOWHERE));
      return this;
    }

    public Builder put(String key, String text) {
      return put(key, of(text));
    }

    public Builder put(String key, long number) {
      return put(key, of(number));
    }

    public Builder put(String key, boolean truth) {
      return put(key, of(truth));
    }

    public Obj build() {
      return new Obj(List.copyOf(members), Place.NOWHERE);
    }
  }
}
