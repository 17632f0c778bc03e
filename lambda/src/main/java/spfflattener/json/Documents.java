package spfflattener.json;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.cfg.CoercionAction;
import com.fasterxml.jackson.databind.cfg.CoercionInputShape;
import com.fasterxml.jackson.databind.exc.InvalidNullException;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.type.LogicalType;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.AbstractList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Binds JSON to records and back. Output is ASCII, so that no locale or terminal misreads it. */
public final class Documents {
  private static final JsonMapper MAPPER =
      JsonMapper.builder(
              new JsonFactoryBuilder()
                  .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                  .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                  .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
                  .build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
          .withCoercionConfig(
              LogicalType.Textual,
              text ->
                  text.setCoercion(CoercionInputShape.Integer, CoercionAction.Fail)
                      .setCoercion(CoercionInputShape.Float, CoercionAction.Fail)
                      .setCoercion(CoercionInputShape.Boolean, CoercionAction.Fail))
          // A component is required unless it is marked, so no null reaches a record unawares.
          .defaultSetterInfo(JsonSetter.Value.construct(Nulls.FAIL, Nulls.FAIL))
          .build();

  private Documents() {}

  /** Throws {@link JsonException} for anything that is not such a document. */
  public static <T> T read(byte[] utf8, Class<T> type) {
    return bind(() -> MAPPER.readValue(utf8, type));
  }

  /** Works out ahead how to read and write the types, which takes a good part of a start. */
  public static void prepare(List<Class<?>> read, List<Class<?>> written) {
    read.forEach(MAPPER::readerFor);
    written.forEach(MAPPER::writerFor);
  }

  /** Reads a document of a generic type, such as a map of records. */
  public static <T> T read(byte[] utf8, TypeReference<T> type) {
    return bind(() -> MAPPER.readValue(utf8, type));
  }

  /** Reads a library's class, whose binding the annotations of a stand-in adjust. */
  public static <T> T read(byte[] utf8, Class<T> type, Class<?> annotated) {
    return bind(() -> JsonMapper.builder().addMixIn(type, annotated).build().readValue(utf8, type));
  }

  @FunctionalInterface
  private interface Binding<T> {
    @Nullable T read() throws IOException;
  }

  private static <T> T bind(Binding<T> binding) {
    try {
      T value = binding.read();
      if (value == null) {
        throw new JsonException(new Json.Place(1, 1), "expected an object { ... }");
      }
      return value;
    } catch (JsonProcessingException e) {
      throw failure(e);
    } catch (IOException e) {
      throw new JsonException(new Json.Place(1, 1), "it is not UTF-8");
    }
  }

  /** Says where and what in the document's own words; Jackson's name Java classes. */
  private static JsonException failure(JsonProcessingException e) {
    Json.Place place =
        e.getLocation() == null ? Json.Place.NOWHERE : JsonReader.place(e.getLocation());
    if (!(e instanceof JsonMappingException mapping)
        || e.getCause() instanceof JsonProcessingException) {
      return new JsonException(
          place,
          JsonReader.explain(e.getCause() instanceof JsonProcessingException inner ? inner : e));
    }
    String path =
        mapping.getPath().stream()
            .map(it -> requireNonNullElse(it.getFieldName(), Integer.toString(it.getIndex())))
            .collect(joining("."));
    String fault =
        e instanceof InvalidNullException
            ? " is missing or null"
            : e instanceof MismatchedInputException mismatch && mismatch.getTargetType() != null
                ? " must be " + kindOf(mismatch.getTargetType())
                : " cannot be read";
    return new JsonException(place, (path.isEmpty() ? "the document" : '"' + path + '"') + fault);
  }

  private static String kindOf(Class<?> type) {
    if (type == String.class) {
      return "a text in quotes";
    }
    if (type == Boolean.class || type == boolean.class) {
      return "true or false";
    }
    if (type.isPrimitive() || Number.class.isAssignableFrom(type)) {
      return "a whole number";
    }
    return Collection.class.isAssignableFrom(type) ? "a list [ ... ]" : "an object { ... }";
  }

  /** On one line, with a line break at the end. */
  public static byte[] compact(Object document) {
    return bytes(MAPPER.writer(), document);
  }

  public static byte[] pretty(Object document) {
    return bytes(indenting(), document);
  }

  /** Writes as it goes, so that a list made by {@link #lazily} is never whole in memory. */
  public static void streamCompact(Object document, OutputStream out) throws IOException {
    stream(MAPPER.writer(), document, out);
  }

  public static void streamPretty(Object document, OutputStream out) throws IOException {
    stream(indenting(), document, out);
  }

  /** A view whose items are made when they are written. */
  public static <S, T> List<T> lazily(List<S> sources, Function<S, T> each) {
    return new AbstractList<>() {
      @Override
      public T get(int index) {
        return each.apply(sources.get(index));
      }

      @Override
      public int size() {
        return sources.size();
      }
    };
  }

  private static ObjectWriter indenting() {
    DefaultIndenter lines = new DefaultIndenter("  ", "\n");
    Separators separators =
        Separators.createDefaultInstance()
            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
            .withArrayEmptySeparator("")
            .withObjectEmptySeparator("");
    return MAPPER.writer(
        new DefaultPrettyPrinter(separators).withObjectIndenter(lines).withArrayIndenter(lines));
  }

  private static void stream(ObjectWriter writer, Object document, OutputStream out)
      throws IOException {
    writer.writeValue(out, document);
    out.write('\n');
  }

  private static byte[] bytes(ObjectWriter writer, Object document) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      stream(writer, document, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }
}
