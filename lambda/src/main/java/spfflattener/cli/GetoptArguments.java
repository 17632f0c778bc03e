package spfflattener.cli;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Rewrites the spellings of the spfquery and spfd programs as {@code --name=value}: one dash or
 * two, with or without {@code =}, and values that start with a dash, as SPF terms do.
 */
final class GetoptArguments {
  private GetoptArguments() {}

  static String[] normalise(String[] args, CommandSpec command) {
    List<String> out = new ArrayList<>();
    Deque<String> rest = new ArrayDeque<>(List.of(args));
    while (!rest.isEmpty()) {
      String arg = rest.remove();
      // Exim's ACL in Debian has an --identity without a value before its --scope.
      if (arg.equals("--identity") && "--scope".equals(rest.peek())) {
        continue;
      }
      // libspf2's -v prints the version, and Perl's takes a list of versions.
      if (arg.matches("-v=?[12,]+")
          || (arg.equals("-v") && String.valueOf(rest.peek()).matches("[12,]+"))) {
        out.add("--versions=" + (arg.equals("-v") ? rest.remove() : arg.replaceFirst("-v=?", "")));
        continue;
      }
      int equals = arg.indexOf('=');
      String name = equals < 0 ? arg : arg.substring(0, equals);
      String value = equals < 0 ? null : arg.substring(equals + 1);
      OptionSpec option = find(name, command);
      OptionSpec negated =
          option == null && name.matches("--?no-?[a-z].+")
              ? find(name.replaceFirst("no-?", ""), command)
              : null;
      if (negated != null && negated.arity().min() == 0) {
        out.add(negated.longestName() + (negated.typeInfo().isBoolean() ? "=false" : "=0"));
        continue;
      }
      if (option == null
          && arg.length() > 2
          && command.optionsMap().containsKey(arg.substring(0, 2))) {
        name = arg.substring(0, 2);
        value = arg.substring(2);
        option = command.optionsMap().get(name);
      }
      if (option == null) {
        out.add(arg);
        continue;
      }
      boolean takesNext =
          option.arity().min() > 0
              || (option.arity().max() > 0 && rest.peek() != null && rest.peek().matches("[0-9]+"));
      value = value == null && takesNext ? rest.poll() : value;
      value =
          value == null
                  && option.arity().min() < option.arity().max()
                  && !option.typeInfo().isBoolean()
              ? option.fallbackValue()
              : value;
      boolean maxLookup = name.equals("-m") && value != null && value.matches("[0-9]+");
      String spelling =
          maxLookup
              ? "--max-lookup"
              : Stream.of(option.names())
                  .filter(it -> it.startsWith("--"))
                  .findFirst()
                  .orElseThrow();
      out.add(value == null ? spelling : spelling + "=" + value);
    }
    return out.toArray(String[]::new);
  }

  private static @Nullable OptionSpec find(String name, CommandSpec command) {
    Map<String, OptionSpec> options = command.optionsMap();
    if (!name.startsWith("-") || name.length() <= 2) {
      return options.get(name);
    }
    String spelling = name.startsWith("--") ? name : "-" + name;
    List<OptionSpec> starting =
        options.entrySet().stream()
            .filter(it -> it.getKey().startsWith(spelling))
            .map(Map.Entry::getValue)
            .distinct()
            .toList();
    return options.containsKey(spelling)
        ? options.get(spelling)
        : starting.size() == 1 ? starting.get(0) : null;
  }
}
