package dev.fulcrum.internal.text;

import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about text files. Whatever is null is guessed.
 *
 * @param skipLines the lines above the header, or above the data if there is none
 * @param skipFooter the lines below the data
 * @param backslash whether a quote inside quotes is written \" and not ""
 * @param missing more words or numbers that stand for a missing value, in any column
 * @param guarded whether to undo the guard that {@link FormulaGuard} puts on cells
 */
public record TextOptions(
    @Nullable Charset encoding,
    @Nullable Character delimiter,
    @Nullable Notation decimal,
    @Nullable Boolean header,
    @Nullable Integer skipLines,
    @Nullable Integer skipFooter,
    @Nullable Boolean backslash,
    List<String> missing,
    boolean guarded) {
  public static final TextOptions GUESSED =
      new TextOptions(null, null, null, null, null, null, null, List.of(), true);

  public TextOptions withDelimiter(char value) {
    return new TextOptions(
        encoding, value, decimal, header, skipLines, skipFooter, backslash, missing, guarded);
  }

  public TextOptions withHeader(boolean value) {
    return new TextOptions(
        encoding, delimiter, decimal, value, skipLines, skipFooter, backslash, missing, guarded);
  }

  public TextOptions withSkipLines(int value) {
    return new TextOptions(
        encoding, delimiter, decimal, header, value, skipFooter, backslash, missing, guarded);
  }
}
