package dev.fulcrum.internal.text;

import dev.fulcrum.internal.text.Line.LineKind;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;

/**
 * The end of a file of delimited text: any notes below its table, and the table's last row.
 *
 * @param table the file, with its data ending above the notes
 * @param lastRow its cells; empty if it was not looked at
 * @param withoutLastRow the file, with its data ending above that row
 */
public record Footer(
    TextFile table, List<String> notes, List<String> lastRow, TextFile withoutLastRow) {
  private static final int MOST_NOTES = 30;

  /** Finds them, unless the user has said how many lines to leave out. */
  public static Footer of(DelimitedFile file, TextOptions options, Configuration hadoop)
      throws IOException {
    TextFile text = file.text();
    Integer given = options.skipFooter();
    if (given != null) {
      return plain(given == 0 ? text : text.until(text.lastLines(given, hadoop).dataPosition));
    }
    if (!text.hasCheapEnd() || file.names().size() < 2) {
      return plain(text);
    }
    TextFile end = text.lastLines(MOST_NOTES + 1, hadoop);
    List<Line> lines = Line.read(end, end.rest(hadoop), end.dataPosition);
    int width = file.names().size();
    int numeric = (int) IntStream.range(0, width).filter(file::startsWithNumbers).count();

    int first = lines.size();
    while (first > 1 && isUnlikeARow(lines.get(first - 1), width, numeric)) {
      first--;
    }
    // A row that was cut short, or has lost its numbers, is an error. So the notes must open as
    // notes do.
    while (first < lines.size() && !opensNotes(lines.get(first), numeric)) {
      first++;
    }
    if (first == 0) {
      return plain(text);
    }
    Line last = lines.get(first - 1);
    return new Footer(
        first == lines.size() ? text : text.until(last.after().dataPosition),
        lines.subList(first, lines.size()).stream()
            .map(note -> String.join(" ", note.cells()).strip())
            .toList(),
        last.cells(),
        text.until(last.from().dataPosition));
  }

  private static Footer plain(TextFile text) {
    return new Footer(text, List.of(), List.of(), text);
  }

  /** A quote in a cell may be the end of one that began above the lines that were read. */
  private static boolean isUnlikeARow(Line line, int width, int numeric) {
    return line.is(0, LineKind.WORD)
        && line.cells().stream().noneMatch(cell -> cell.endsWith("\""))
        && (line.filled() != width || 2 * line.count(LineKind.NUMBER) < numeric);
  }

  private static boolean opensNotes(Line line, int numeric) {
    String start = line.cells().get(0);
    boolean isSetApart = line.number() > line.from().dataLine;
    boolean isSentence =
        line.filled() == 1 && start.split(" +", -1).length > (line.size() == 1 ? 1 : 2);
    return start.matches("(?s)\\p{L}[\\p{L} ]*:( .*)?|[*©].*")
        || isSentence
        || (isSetApart
            && numeric > 0
            && line.count(LineKind.NUMBER) == 0
            && (line.filled() == 1 || line.count(LineKind.MISSING) == 0));
  }
}
