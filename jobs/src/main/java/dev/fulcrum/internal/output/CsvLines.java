package dev.fulcrum.internal.output;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.fulcrum.InvalidInputException;
import dev.fulcrum.internal.design.VectorElements;
import dev.fulcrum.internal.text.FormulaGuard;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Rows as lines of CSV. A vector or numeric array takes a column for each element, under the names
 * that the terms of a fit have.
 */
final class CsvLines implements Serializable {
  private static final long serialVersionUID = 1;

  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;|\\t\\r\\n]|^[\\s#%]|\\s$");

  private final StructField[] columns;
  private final boolean guarded;

  /** For each column, its number of elements, or -1 if it is not spread out. */
  private final int[] sizes;

  /** Takes the sizes of vectors from sample rows. One that has no single size is kept in a cell. */
  CsvLines(StructType schema, List<Row> sample, boolean guarded) {
    this.guarded = guarded;
    columns = schema.fields();
    sizes = new int[columns.length];
    Arrays.setAll(sizes, column -> hasElements(columns[column]) ? commonSize(sample, column) : -1);
  }

  static boolean hasElements(StructField column) {
    return VectorElements.areIn(column.dataType());
  }

  String header() {
    List<String> names = new ArrayList<>();
    for (int column = 0; column < columns.length; column++) {
      names.addAll(
          sizes[column] < 0
              ? List.of(columns[column].name())
              : VectorElements.names(new StructType(columns), column, sizes[column]));
    }
    return names.stream().map(this::text).collect(Collectors.joining(","));
  }

  String line(Row row) {
    List<String> cells = new ArrayList<>();
    for (int column = 0; column < columns.length; column++) {
      if (sizes[column] < 0) {
        cells.add(
            hasElements(columns[column]) && !row.isNullAt(column)
                ? text(elements(row, column).toString())
                : cell(row.get(column)));
      } else if (row.isNullAt(column)) {
        cells.addAll(Collections.nCopies(sizes[column], ""));
      } else if (elements(row, column).size() == sizes[column]) {
        elements(row, column).forEach(element -> cells.add(cell(element)));
      } else {
        throw new InvalidInputException(
            "Cannot write column \""
                + columns[column].name()
                + "\" as CSV: its vectors differ in size. Pass --output-format parquet.");
      }
    }
    return String.join(",", cells);
  }

  private static int commonSize(List<Row> sample, int column) {
    int[] sizes =
        sample.stream()
            .filter(row -> !row.isNullAt(column))
            .mapToInt(row -> elements(row, column).size())
            .distinct()
            .toArray();
    return sizes.length == 1 ? sizes[0] : -1;
  }

  private static List<?> elements(Row row, int column) {
    Object value = row.get(column);
    if (value instanceof org.apache.spark.mllib.linalg.Vector vector) {
      value = vector.asML();
    }
    return value instanceof Vector vector
        ? Arrays.stream(vector.toArray()).boxed().toList()
        : new ArrayList<>(row.getList(column));
  }

  private String cell(@Nullable Object value) {
    if (value == null) {
      return "";
    }
    if (value instanceof Double number) {
      // The shortest digits that read back exactly.
      String digits = NumberOutput.toString(number, true);
      return digits.endsWith(".0") ? digits.substring(0, digits.length() - 2) : digits;
    }
    if (value instanceof BigDecimal number) {
      return number.toPlainString();
    }
    if (value instanceof java.sql.Timestamp time) {
      // In UTC, and saying so.
      return time.toInstant().toString();
    }
    if (value instanceof Number) {
      return value.toString();
    }
    return text(value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : value.toString());
  }

  private String text(String raw) {
    String value = guarded ? FormulaGuard.guard(raw) : raw;
    return NEEDS_QUOTES.matcher(value).find() ? '"' + value.replace("\"", "\"\"") + '"' : value;
  }
}
