package dev.fulcrum.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.fulcrum.InvalidInputException;
import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.graph.EdgeColumns;
import dev.fulcrum.internal.text.Cell;
import dev.fulcrum.internal.text.DelimitedFile;
import dev.fulcrum.internal.text.Notation;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;

/** Opens files of any format as an edge list. */
public final class GraphReader {
  private static final Pattern DIMACS_START =
      Pattern.compile("(\\s*c(\\h.*)?[\\r\\n])*+\\s*p\\h+[a-z]+\\h+\\d+\\h+\\d+");

  /** Seconds or milliseconds since 1970, from about 1990 on. */
  private static final Pattern TIMESTAMP =
      Pattern.compile("([6-9]\\d{8}|1\\d{9})(\\d{3})?(\\.\\d+)?");

  private GraphReader() {}

  /**
   * Opens the files, whose request must have the usage of {@link Usage#edges}.
   *
   * @param format null to tell it from the content
   */
  public static InputGraph read(InputRequest request, @Nullable Format format) throws IOException {
    Format found = format != null ? Format.of(request, format) : formatOf(request);
    return switch (found) {
      case MTX -> GraphFormats.matrixMarket(request);
      case METIS -> GraphFormats.metis(request);
      case DIMACS -> GraphFormats.dimacs(request);
      case CSV -> new InputGraph(delimited(request), null, null);
      case HMETIS ->
          throw new InvalidOptionException(
              "Cannot read a graph as hmetis, which is a format of hypergraphs. Run sparsify --hypergraph.");
      case LIBSVM ->
          throw new InvalidInputException(
              "Cannot read "
                  + request.files().pattern()
                  + " as a graph: it is LIBSVM. Name an edge list, or pass the right --format.");
      default -> new InputGraph(TableReader.read(request, found, null), null, null);
    };
  }

  /**
   * Whether a sample that says nothing of itself is of a graph: by its format, its columns' names,
   * or its having two or three and no names.
   */
  public static boolean looksLikeEdges(InputRequest request) throws IOException {
    Format format = formatOf(request);
    if (format == Format.MTX || format == Format.METIS || format == Format.DIMACS) {
      return true;
    }
    List<String> names =
        format == Format.CSV
            ? DelimitedFiles.open(request).first().names()
            : List.of(
                TableReader.read(
                        new InputRequest(
                            request.spark(), request.files(), request.text(), 0, Usage.ALL),
                        format,
                        null)
                    .data()
                    .columns());
    return !names.contains("sample_weight")
        && (new EdgeColumns(null, null, null, true).areNamedIn(names)
            || (names.size() <= 3 && names.contains("c0")));
  }

  private static Format formatOf(InputRequest request) throws IOException {
    Format general = Format.of(request);
    if (general != Format.CSV) {
      return general;
    }
    FileStatus file = request.files().files().get(0);
    String head = new String(request.open(file).head(request.hadoop()), ISO_8859_1);
    if (DIMACS_START.matcher(head).lookingAt()) {
      return Format.DIMACS;
    }
    // Its lines are neighbours, of which vertices have different numbers.
    List<String> lines =
        head.lines().filter(line -> !line.startsWith("%")).limit(100).map(String::strip).toList();
    boolean hasSizeLine =
        !lines.isEmpty() && lines.get(0).matches("\\d+\\s+\\d+(\\s+[01]{1,3}(\\s+\\d+)?)?");
    boolean isRagged =
        lines.stream()
                .skip(1)
                .filter(line -> line.matches("[\\d\\s]+"))
                .map(line -> line.split("\\s+", -1).length)
                .distinct()
                .count()
            > 3;
    return hasSizeLine
            && (isRagged || file.getPath().getName().matches("(?i).*\\.(graph|metis)(\\.gz)?"))
        ? Format.METIS
        : Format.CSV;
  }

  private static InputTable delimited(InputRequest given) throws IOException {
    EdgeColumns wanted = requireNonNull(given.usage().edges());
    boolean isBare =
        given.text().header() == null
            && startsWithAnEdge(
                DelimitedFile.open(
                    given.open(given.files().files().get(0)), given.text(), given.hadoop()),
                wanted);
    InputRequest request =
        isBare
            ? new InputRequest(
                given.spark(),
                given.files(),
                given.text().withHeader(false),
                given.partitions(),
                given.usage())
            : given;
    DelimitedFiles files = DelimitedFiles.open(request);
    InputTable table = DelimitedReader.read(request, files);
    List<List<String>> rows = files.first().firstRows();
    if (wanted.weight() != null
        || !wanted.weighted()
        || files.first().hasHeader()
        || files.first().names().size() < 3) {
      return table;
    }
    if (rows.stream().allMatch(row -> row.size() > 2 && TIMESTAMP.matcher(row.get(2)).matches())) {
      return table.withWarning(
          "The third column was taken as the weight, and looks like a time. If it is one, pass --unweighted.");
    }
    return rows.stream().anyMatch(row -> row.size() > 2 && row.get(2).startsWith("{'"))
        ? table.withWarning(
            "The edges' attributes, as NetworkX writes them, were not read. For weights, save the graph by write_weighted_edgelist.")
        : table;
  }

  /**
   * Two words on the first line are a header only if they are the usual ones, or stand above
   * numbers.
   */
  private static boolean startsWithAnEdge(DelimitedFile file, EdgeColumns wanted) {
    boolean namesNumbers =
        !file.firstRows().isEmpty()
            && IntStream.range(0, file.names().size())
                .anyMatch(
                    column ->
                        file.firstRows().stream()
                                .allMatch(
                                    row ->
                                        column < row.size()
                                            && Notation.isNumber(Cell.of(row.get(column))))
                            && !Notation.isNumber(Cell.of(file.names().get(column))));
    return file.hasHeader() && !namesNumbers && !wanted.areNamedIn(file.names());
  }
}
