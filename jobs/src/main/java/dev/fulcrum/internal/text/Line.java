package dev.fulcrum.internal.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One of a file's first records, as some delimiter divides it.
 *
 * @param cells empty if its quotes do not match
 * @param from the file, with its data beginning at this record
 * @param after the file, with its data beginning after it
 * @param number its 0-based line in the file
 */
record Line(
    List<String> cells,
    List<LineKind> kinds,
    boolean allQuoted,
    TextFile from,
    TextFile after,
    long number) {
  private static final int MOST_LINES = 200;
  private static final int MOST_CELLS = 200_000;

  enum LineKind {
    MISSING,
    NUMBER,
    WORD
  }

  /** The first records of a file. */
  static List<Line> read(TextFile file, byte[] head, long headPosition) throws IOException {
    List<Line> lines = new ArrayList<>();
    try (RecordScanner scanner = file.scan(head, headPosition)) {
      for (int cells = 0;
          lines.size() < MOST_LINES && (cells < MOST_CELLS || lines.size() < 3);
          cells += scanner.fields()) {
        TextFile from = file.after(scanner);
        List<String> texts = new ArrayList<>();
        try {
          if (!scanner.next()) {
            break;
          }
          IntStream.range(0, scanner.fields())
              .forEach(field -> texts.add(scanner.cell(field).text()));
        } catch (BadRecord e) {
          texts.clear();
        }
        boolean allQuoted = IntStream.range(0, texts.size()).allMatch(scanner::isQuoted);
        lines.add(
            new Line(
                texts,
                texts.stream().map(Line::kind).toList(),
                allQuoted,
                from,
                file.after(scanner),
                file.dataLine + scanner.line()));
      }
    }
    return lines;
  }

  int size() {
    return cells.size();
  }

  /** The size without trailing empty cells. */
  int filled() {
    int filled = size();
    while (filled > 0 && cells.get(filled - 1).isEmpty()) {
      filled--;
    }
    return filled;
  }

  int count(LineKind kind) {
    return Collections.frequency(kinds, kind);
  }

  List<String> numbers() {
    return IntStream.range(0, size())
        .filter(cell -> is(cell, LineKind.NUMBER))
        .mapToObj(cells::get)
        .toList();
  }

  boolean is(int cell, LineKind kind) {
    return cell < size() && kinds.get(cell) == kind;
  }

  boolean hasOnlyWords() {
    return count(LineKind.WORD) > 0 && count(LineKind.NUMBER) == 0;
  }

  boolean startsWith(String mark) {
    return size() > 0
        && cells.get(0).startsWith(mark)
        && !MissingMarkers.SPREADSHEET_ERROR
            .matcher(cells.get(0) + (is(1, LineKind.NUMBER) ? ",0" : ""))
            .lookingAt();
  }

  /** The cells without the # before them. */
  Line uncommented(boolean blanks) {
    List<String> bare = new ArrayList<>(cells);
    bare.set(0, bare.get(0).replaceFirst("^#+\\s*", "").replaceFirst("^\"(.*)\"$", "$1"));
    if (blanks && bare.get(0).isEmpty()) {
      bare.remove(0);
    }
    return new Line(bare, bare.stream().map(Line::kind).toList(), allQuoted, from, after, number);
  }

  private static LineKind kind(String text) {
    if (Notation.isNumber(Cell.of(text))) {
      return LineKind.NUMBER;
    }
    return MissingMarkers.nonFinite(text.strip()).isPresent() ? LineKind.MISSING : LineKind.WORD;
  }
}
