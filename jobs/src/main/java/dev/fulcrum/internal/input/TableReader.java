package dev.fulcrum.internal.input;

import dev.fulcrum.InvalidInputException;
import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.text.TextOptions;
import java.io.IOException;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Opens files of any format as a table. */
public final class TableReader {
  private TableReader() {}

  /**
   * Opens the files.
   *
   * @param format null to tell it from the content
   * @param labels the right-hand side of a Matrix Market file
   */
  public static InputTable read(
      InputRequest request, @Nullable Format format, @Nullable InputFiles labels)
      throws IOException {
    Format found = Format.of(request, format);
    if (labels != null && found != Format.MTX) {
      throw new InvalidOptionException(
          "Cannot use --label-file with "
              + found
              + " input: it is for Matrix Market. Name a column with --label.");
    }
    return switch (found) {
      case CSV -> DelimitedReader.read(request, DelimitedFiles.open(request));
      case METIS, DIMACS, HMETIS, ADJACENCY, ADJLIST, NETWORKX, SIF ->
          throw new InvalidOptionException(
              "Cannot read a table as "
                  + found
                  + ", which is a format of graphs. Leave out --format.");
      case JSONL -> JsonLinesReader.read(request);
      case LIBSVM -> LibsvmReader.read(request);
      case PARQUET, ORC -> ColumnarReader.read(request, found);
      case DELTA, ICEBERG, HUDI ->
          Optional.ofNullable(request.files().lakehouse())
              .orElseThrow(
                  () ->
                      new InvalidInputException(
                          Text.format(
                              "Cannot read %s as %s: it has no log of that format. Name the table's own folder, or leave out --format.",
                              request.files().pattern(), found)))
              .read(request);
      case MTX ->
          MatrixMarketReader.read(
              request,
              labels == null
                  ? null
                  : read(
                      new InputRequest(request.spark(), labels, TextOptions.GUESSED, 0, Usage.ALL),
                      null,
                      null));
    };
  }

  public static InputTable catalog(SparkSession spark, String name) {
    return ColumnarReader.catalog(spark, name);
  }

  /** An error for the user, if Spark failed because one of these files is damaged. */
  public static Optional<InvalidInputException> blame(Exception failure, InputFiles input) {
    return ColumnarReader.blame(failure, input);
  }
}
