package dev.fulcrum.internal.text;

import static java.util.Objects.requireNonNullElse;

import java.util.Currency;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A number with a unit, such as $1,078.57, 7.7% or 12 kg, or with a bound, such as &lt;5.
 *
 * @param number with its sign, in either notation
 * @param unit empty for a bare bound
 */
public record Amount(Cell number, String unit, boolean isBound) {
  private static final Pattern FORM =
      Pattern.compile(
          "(?<bound>[<>≤≥]=? ?)?(?<open>\\()?(?<sign>[-+])?(?<before>[A-Z]{0,2}\\p{Sc}|[A-Z]{3} )? ?"
              + "(?<number>[-+]?\\.?\\d(?:[\\d.,' ]*\\d)?)(?<gap> )?(?<after>[\\p{L}\\p{Sc}%‰°][\\p{L}\\p{Sc}/²³]{0,9})?(?<close>\\))?");

  private static final Set<String> CURRENCIES =
      Currency.getAvailableCurrencies().stream()
          .map(Currency::getCurrencyCode)
          .collect(Collectors.toSet());

  private static final Pattern MEASURES =
      Pattern.compile(
          "[A-Z]{0,2}\\p{Sc}|[%‰]|°[CF]?|[kcmµn]?m[²³]?|[kmµ]?g|[mµn]?s|[kMG]?(W|Wh|Hz)|[kKMGT]i?B|m?[lL]|m?V|k?Pa"
              + "|k?m/[hs]|[mµ]?g/[dm]?[lL]|min|h|t|lbs?|oz|ft|in|mi|mph|ppm|k?cal|bar|psi|kr|zł|Kč");

  /** The amount in a tidied cell, if that is all it holds. */
  public static Optional<Amount> of(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String before = requireNonNullElse(parts.group("before"), "").strip();
    String after = requireNonNullElse(parts.group("after"), "");
    boolean isBracketed = parts.group("open") != null;
    // Accounts put a loss in brackets.
    Cell number =
        Cell.of(
            (isBracketed ? "-" : requireNonNullElse(parts.group("sign"), ""))
                + parts.group("number"));
    Amount amount = new Amount(number, before + after, parts.group("bound") != null);
    // Letters that touch a number, as in 4WD, make a name unless they are a known unit.
    boolean isApart = before.isEmpty() && parts.group("gap") != null;
    return Optional.of(amount)
        .filter(
            found ->
                isBracketed == (parts.group("close") != null)
                    && Notation.isNumber(number)
                    && (found.unit.isEmpty() ? found.isBound : isApart || isKnown(found.unit)));
  }

  /** Whether it is a currency or a common unit of measure, and not just a word such as "stars". */
  public static boolean isKnown(String unit) {
    return CURRENCIES.contains(unit) || MEASURES.matcher(unit).matches();
  }
}
