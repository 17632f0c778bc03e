package spfflattener.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/** Parses JSON text. */
public final class JsonReader {
  public static final int MAX_DEPTH = 20;

  private JsonReader() {}

  public static Json strict(byte[] utf8) {
    return read(factory().build(), new String(utf8, UTF_8).replaceFirst("^\ufeff", ""));
  }

  /** Also takes what people write by hand: comments, trailing commas and single quotes. */
  public static Json lenient(String text) {
    return read(
        factory()
            .enable(
                JsonReadFeature.ALLOW_JAVA_COMMENTS,
                JsonReadFeature.ALLOW_YAML_COMMENTS,
                JsonReadFeature.ALLOW_TRAILING_COMMA,
                JsonReadFeature.ALLOW_SINGLE_QUOTES)
            .build(),
        text);
  }

  private static com.fasterxml.jackson.core.JsonFactoryBuilder factory() {
    return new com.fasterxml.jackson.core.JsonFactoryBuilder()
        .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES);
  }

  private static Json read(JsonFactory factory, String text) {
    try (JsonParser parser = factory.createParser(text)) {
      try {
        if (parser.nextToken() == null) {
          throw new JsonException(new Json.Place(1, 1), "there is no JSON in it");
        }
        Json value = value(parser, 0);
        if (parser.nextToken() != null) {
          throw new JsonException(
              place(parser.currentTokenLocation()), "more follows the end of the JSON");
        }
        return value;
      } catch (JsonProcessingException e) {
        throw new JsonException(
            place(requireNonNullElse(e.getLocation(), parser.currentLocation())), explain(e));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static String explain(JsonProcessingException e) {
    String message = requireNonNullElse(e.getOriginalMessage(), "");
    if (e instanceof JsonEOFException || message.contains("end-of-input")) {
      return "the JSON is cut off: a closing quote, brace or bracket is missing";
    }
    if (message.contains("CTRL-CHAR") && message.contains("unquoted")) {
      return "a line break or control character inside quotes";
    }
    if (message.contains("code 822") || message.contains("code 821")) {
      return "a curly quote or dash, as word processors write them; use plain \" quotes";
    }
    return "not valid JSON: "
        + message.replaceAll("( \\((for \\w+ starting|start marker) at |: enable `).*", "");
  }

  private static Json value(JsonParser parser, int depth) throws IOException {
    Json.Place place = place(parser.currentTokenLocation());
    if (depth > MAX_DEPTH) {
      throw new JsonException(place, "nested deeper than the limit of " + MAX_DEPTH + " levels");
    }
    return switch (parser.currentToken()) {
      case START_OBJECT -> {
        List<Json.Member> members = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_OBJECT) {
          String key = parser.currentName();
          Json.Place keyPlace = place(parser.currentTokenLocation());
          parser.nextToken();
          members.add(new Json.Member(key, value(parser, depth + 1), keyPlace));
        }
        yield new Json.Obj(members, place);
      }
      case START_ARRAY -> {
        List<Json> items = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          items.add(value(parser, depth + 1));
        }
        yield new Json.Arr(items, place);
      }
      case VALUE_STRING -> new Json.Text(parser.getText(), place);
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> new Json.Num(number(parser, place), place);
      case VALUE_TRUE, VALUE_FALSE -> new Json.Bool(parser.getBooleanValue(), place);
      default -> new Json.Null(place);
    };
  }

  private static BigDecimal number(JsonParser parser, Json.Place place) throws IOException {
    try {
      return new BigDecimal(parser.getText());
    } catch (NumberFormatException e) {
      throw new JsonException(place, "the number is out of range");
    }
  }

  static Json.Place place(JsonLocation location) {
    return new Json.Place(location.getLineNr(), Math.max(1, location.getColumnNr()));
  }
}
