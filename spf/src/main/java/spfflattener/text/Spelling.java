package spfflattener.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;

/** Finds the word that a misspelt one was meant to be. */
public final class Spelling {
  private Spelling() {}

  /** The known word with the fewest edits from the given one. */
  public static String nearest(String word, Collection<String> known) {
    String typed = word.substring(0, Math.min(word.length(), 64)).toLowerCase(Locale.ROOT);
    return known.stream()
        .sorted()
        .min(Comparator.comparingInt(other -> edits(typed, other.toLowerCase(Locale.ROOT))))
        .orElseThrow();
  }

  /** Whether one character added, dropped or replaced, or two swapped, make one word the other. */
  public static boolean isOneSlipFrom(String typed, String word) {
    if (Math.abs(typed.length() - word.length()) > 1) {
      return false;
    }
    for (int i = 0; i + 1 < typed.length(); i++) {
      String swapped =
          typed.substring(0, i) + typed.charAt(i + 1) + typed.charAt(i) + typed.substring(i + 2);
      if (swapped.equals(word) && !typed.equals(word)) {
        return true;
      }
    }
    return edits(typed, word) == 1;
  }

  private static int edits(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int replace = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
