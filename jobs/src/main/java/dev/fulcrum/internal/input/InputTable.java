package dev.fulcrum.internal.input;

import dev.fulcrum.InvalidInputException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A table that has been opened.
 *
 * @param counter counts the rows, at little or no cost
 * @param passes the passes that opening it took
 * @param details what was found or guessed about the files, for the report
 */
public record InputTable(
    Dataset<Row> data,
    Format format,
    LongSupplier counter,
    int passes,
    Map<String, Object> details,
    List<String> warnings,
    Locator locator) {

  InputTable withWarning(String warning) {
    return new InputTable(
        data,
        format,
        counter,
        passes,
        details,
        Stream.concat(warnings.stream(), Stream.of(warning)).toList(),
        locator);
  }

  InputTable withData(Dataset<Row> other) {
    return new InputTable(other, format, counter, passes, details, warnings, locator);
  }

  public long rows() {
    return counter.getAsLong();
  }

  /** Rewrites an error about a row so that it names the row's file and line. */
  public interface Locator {
    InvalidInputException locate(long sourceRow, String problem) throws IOException;
  }
}
