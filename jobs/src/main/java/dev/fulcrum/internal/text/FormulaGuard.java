package dev.fulcrum.internal.text;

/**
 * Keeps a spreadsheet from running a text cell as a formula, by an apostrophe before it. A cell
 * that looks guarded already gets one more, so that the guard can always be undone.
 */
public final class FormulaGuard {
  private static final String TRIGGERS = "=+-@\t\r";

  private FormulaGuard() {}

  public static String guard(String text) {
    return startsFormula(text) && !Cell.of(text).isPlainNumber() ? "'" + text : text;
  }

  static String unguard(String text) {
    return text.startsWith("'") && startsFormula(text) ? text.substring(1) : text;
  }

  private static boolean startsFormula(String text) {
    int first = 0;
    while (first < text.length() && text.charAt(first) == '\'') {
      first++;
    }
    return first < text.length() && TRIGGERS.indexOf(text.charAt(first)) >= 0;
  }
}
