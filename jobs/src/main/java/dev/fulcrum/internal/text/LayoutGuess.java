package dev.fulcrum.internal.text;

import static java.util.Objects.requireNonNull;

import dev.fulcrum.internal.text.Line.LineKind;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A file's first lines under one delimiter: where the table starts, whether it has a header, and
 * how much sense it makes.
 */
final class LayoutGuess {
  private static final double LEAST_AGREEMENT = 0.8;

  final Dialect dialect;

  /** The number of cells that most rows have, and the most of them that any such row fills. */
  final int width;

  final int filledWidth;

  /** Whether a line that starts with # or % cannot be a row. */
  final boolean marksAreComments;

  private final List<Line> lines;
  private final List<Line> all;
  private int firstRow;
  private @Nullable Line header;
  private @Nullable Line units;

  LayoutGuess(Dialect dialect, List<Line> all, TextOptions options) {
    this.dialect = dialect;
    this.all = all;
    List<Line> unmarked =
        all.stream().filter(line -> !line.startsWith("#") && !line.startsWith("%")).toList();
    width = commonestSize(unmarked.isEmpty() ? all : unmarked);
    filledWidth =
        (unmarked.isEmpty() ? all : unmarked)
            .stream().filter(line -> line.size() == width).mapToInt(Line::filled).max().orElse(0);
    marksAreComments =
        width == 1
            || 2 * unmarked.stream().filter(line -> line.is(0, LineKind.NUMBER)).count()
                >= Math.max(1, unmarked.size());
    boolean hasNumbers = unmarked.stream().anyMatch(line -> line.count(LineKind.NUMBER) > 0);
    long firstWords = !hasNumbers || !unmarked.get(0).hasOnlyWords() ? 0 : unmarked.get(0).number();
    long firstUnmarked = unmarked.isEmpty() ? Long.MAX_VALUE : unmarked.get(0).number();
    lines = all.stream().filter(line -> !isComment(line, firstUnmarked, firstWords)).toList();

    if (options.skipLines() == null) {
      firstRow = startOfRun();
      passOverPaddedTitles();
    }
    if (!Boolean.FALSE.equals(options.header())) {
      findHeader(Boolean.TRUE.equals(options.header()));
    }
    while (header == null
        && firstRow > 0
        && (lines.get(firstRow - 1).is(0, LineKind.NUMBER) || fits(lines.get(firstRow - 1)))) {
      // A row that is too short or too long is an error, never a title.
      firstRow--;
    }
  }

  @Nullable Line header() {
    return header;
  }

  /** A second line of words, between the header and the rows. */
  @Nullable Line units() {
    return units;
  }

  List<Line> rows() {
    return lines.subList(firstRow, lines.size());
  }

  /** The lines above the table that are not comments. */
  List<Line> titles() {
    return lines.subList(0, firstRow).stream()
        .filter(line -> header == null || line.number() < header.number())
        .toList();
  }

  /**
   * Whether the first row may be a header of numbers: 0, 1 above fractions, as pandas names two
   * columns and a table of cosines starts; or more that count up, as no other row does.
   */
  boolean startsLikeNumberedHeader() {
    if (header != null || rows().size() < 2) {
      return false;
    }
    Line first = rows().get(0);
    return first.numbers().size() > 3
        ? countsUp(first) && rows().stream().skip(1).noneMatch(LayoutGuess::countsUp)
        : first.cells().equals(List.of("0", "1")) && fractionsBelow(firstRow);
  }

  /** Whether the first column could label the rows: its cells are distinct, and no fractions. */
  boolean startsWithLabels() {
    List<Line> full = rows().stream().filter(this::fits).toList();
    return full.stream().map(line -> line.cells().get(0)).distinct().count() == full.size()
        && full.stream()
            .noneMatch(
                line ->
                    line.is(0, LineKind.NUMBER)
                        && !requireNonNull(header).allQuoted()
                        && !line.cells().get(0).matches("\\d+"));
  }

  /** R leaves the column of row names out of the header. */
  boolean hasRowNames() {
    return header != null && namesAllButFirst(header);
  }

  boolean isPlausible() {
    long misfits = rows().stream().filter(line -> !fits(line)).count();
    return misfits <= Math.max(1, (1 - LEAST_AGREEMENT) * rows().size())
        && (width > 1 || numbersInRow() >= 0.5);
  }

  double numbersInRow() {
    return rows().stream()
        .filter(this::fits)
        .mapToInt(line -> line.count(LineKind.NUMBER))
        .average()
        .orElse(0);
  }

  long misfits() {
    return lines.stream().filter(line -> !fits(line)).count();
  }

  boolean isBlanks() {
    return dialect.delimiter() == Dialect.BLANKS;
  }

  private boolean fits(Line line) {
    return line.size() == width || (line.filled() >= filledWidth && line.filled() <= width);
  }

  /**
   * A header may start with %, and a row with either mark unless it would stand above the header.
   */
  private boolean isComment(Line line, long firstUnmarked, long firstWords) {
    boolean isApart = isBlanks() && line.size() > 0 && line.cells().get(0).length() == 1;
    boolean hasMoreMarks = line.cells().stream().skip(1).anyMatch(cell -> cell.startsWith("#"));
    boolean isRow =
        !marksAreComments
            && !isApart
            && (line.count(LineKind.NUMBER) > 0 || hasMoreMarks || line.number() > firstUnmarked);
    boolean isHeader = !isBlanks() && width > 1 && line.startsWith("%") && line.hasOnlyWords();
    return (line.startsWith("#") || line.startsWith("%"))
        && !(fits(line) && line.number() >= firstWords && (isRow || isHeader));
  }

  /** The first of two lines in a row that fit, the second with a number if most rows have one. */
  private int startOfRun() {
    boolean hasNumbers =
        2 * lines.stream().filter(line -> fits(line) && line.count(LineKind.NUMBER) > 0).count()
            >= lines.stream().filter(this::fits).count();
    return IntStream.range(0, lines.size())
        .filter(i -> fits(lines.get(i)))
        .filter(
            i ->
                i + 1 == lines.size()
                    || (fits(lines.get(i + 1))
                        && (!hasNumbers || lines.get(i + 1).count(LineKind.NUMBER) > 0)))
        .findFirst()
        .orElse(0);
  }

  /** A spreadsheet pads a title with delimiters, to the width of the table below it. */
  private void passOverPaddedTitles() {
    for (int i = firstRow; i + 1 < lines.size(); i++) {
      if (lines.get(i).filled() >= filledWidth) {
        firstRow =
            lines.get(i).hasOnlyWords()
                    && wordsAboveNumbers(i) > 0
                    && lines.get(firstRow).is(0, LineKind.WORD)
                ? i
                : firstRow;
        return;
      }
    }
  }

  private void findHeader(boolean certain) {
    if (firstRow < lines.size() && looksLikeHeader(firstRow)) {
      Line above = lines.get(Math.max(0, firstRow - 1));
      Line lower = lines.get(firstRow++);
      boolean isSecond =
          !isBlanks()
              && width > 2
              && above.number() + 1 == lower.number()
              && above.size() == width
              && above.count(LineKind.WORD) == width;
      header = isSecond ? above : lower;
      if (isSecond && aboveNumbers(firstRow - 1, LineKind.WORD) > 1) {
        units = lower;
      } else if (isSecond) {
        // A first row with one faulty cell.
        firstRow--;
      }
      return;
    }
    // The rows just below the header may be the faulty ones.
    for (int i = firstRow - 1; i >= 0; i--) {
      Line line = lines.get(i);
      boolean isNext =
          i == firstRow - 1 && (namesAllButFirst(line) || (!isBlanks() && line.filled() > 1));
      if (line.hasOnlyWords()
          && !hasOnlyGaps(i)
          && ((fits(line) && (isBlanks() || line.filled() > 1 || width == 1)) || isNext)) {
        header = line;
        firstRow = i + 1;
        return;
      }
      if (isBlanks() && line.count(LineKind.NUMBER) == 0 && !(fits(line) && hasOnlyGaps(i))) {
        break;
      }
    }
    long dataLine = firstRow < lines.size() ? lines.get(firstRow).number() : Long.MAX_VALUE;
    header =
        all.stream()
            .filter(line -> line.number() < dataLine && line.startsWith("#"))
            .map(line -> line.uncommented(isBlanks()))
            .filter(
                line ->
                    line.hasOnlyWords()
                        && fits(line)
                        && (width > 1 || !line.cells().get(0).contains(" ")))
            .reduce((earlier, later) -> later)
            .orElse(null);
    if (header == null && certain && firstRow < lines.size()) {
      header = lines.get(firstRow++);
    }
  }

  private boolean namesAllButFirst(Line line) {
    return line.size() == width - 1
        && filledWidth == width
        && (line.allQuoted() || (!isBlanks() && width > 2));
  }

  /** Names may be numbers, such as years, or the 0, 1, 2 that pandas gives. */
  private boolean looksLikeHeader(int index) {
    Line line = lines.get(index);
    int numbers = line.count(LineKind.NUMBER);
    return (line.hasOnlyWords() && !hasOnlyGaps(index))
        || (numbers > 0 && wordsAboveNumbers(index) > numbers)
        || (namesYears(line) && lines.stream().skip(index + 1L).noneMatch(LayoutGuess::namesYears))
        || (numbers > 1
            && countsUp(line)
            && (wordsAboveNumbers(index) > 0 || (numbers > 2 && fractionsBelow(index))));
  }

  /**
   * Whether a line of words is a row whose numbers are all missing. An empty first cell is that of
   * row labels.
   */
  private boolean hasOnlyGaps(int index) {
    Line line = lines.get(index);
    return wordsAboveNumbers(index) == 0
        && aboveNumbers(index, LineKind.MISSING)
            > (line.is(0, LineKind.MISSING) && line.cells().get(0).isEmpty() ? 1 : 0);
  }

  private long wordsAboveNumbers(int index) {
    return aboveNumbers(index, LineKind.WORD);
  }

  /** The cells of some kind in a line that stand above a column of numbers. */
  private long aboveNumbers(int index, LineKind kind) {
    List<Line> below = lines.subList(index + 1, lines.size());
    return IntStream.range(0, lines.get(index).size())
        .filter(cell -> lines.get(index).is(cell, kind))
        .filter(
            cell ->
                below.stream()
                        .mapToInt(
                            line ->
                                line.is(cell, LineKind.NUMBER)
                                    ? 1
                                    : line.is(cell, LineKind.WORD) ? -1 : 0)
                        .sum()
                    > 0)
        .count();
  }

  /** Whether a line's numbers are two or more years, rising or falling. */
  private static boolean namesYears(Line line) {
    List<String> numbers = line.numbers();
    List<String> rising = numbers.stream().distinct().sorted().toList();
    return numbers.size() > 1
        && numbers.stream().allMatch(number -> number.matches("(1[89]|20)\\d\\d|2100"))
        && (numbers.equals(rising)
            || numbers.equals(rising.stream().sorted(Comparator.reverseOrder()).toList()));
  }

  private static boolean countsUp(Line line) {
    List<String> numbers = line.numbers();
    return numbers.stream().allMatch(number -> number.matches("\\d{1,9}"))
        && IntStream.range(1, numbers.size())
            .allMatch(
                k -> Integer.parseInt(numbers.get(k)) == Integer.parseInt(numbers.get(k - 1)) + 1);
  }

  /** Whether each of a line's numbers stands above a fraction. */
  private boolean fractionsBelow(int index) {
    return index + 1 < lines.size()
        && fits(lines.get(index + 1))
        && IntStream.range(0, Math.min(lines.get(index).size(), lines.get(index + 1).size()))
            .filter(cell -> lines.get(index).is(cell, LineKind.NUMBER))
            .allMatch(cell -> lines.get(index + 1).cells().get(cell).matches(".*[.,].*"));
  }

  /** Lines count by their numbers, so that prose above a short table does not outvote it. */
  private static int commonestSize(List<Line> lines) {
    Map<Integer, Integer> votes = new TreeMap<>(Comparator.reverseOrder());
    lines.stream()
        .filter(line -> line.size() > 0)
        .forEach(
            line ->
                votes.merge(line.size(), line.count(LineKind.NUMBER) > 0 ? 3 : 1, Integer::sum));
    return votes.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(0);
  }
}
