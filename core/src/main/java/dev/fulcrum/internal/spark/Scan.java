package dev.fulcrum.internal.spark;

import dev.fulcrum.internal.rows.InputRow;
import dev.fulcrum.internal.rows.RowFormat;
import java.util.Collections;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/**
 * Some columns of a {@link Snapshot}.
 *
 * @param columns their positions in the snapshot's schema, rising
 */
public record Scan(JavaRDD<InputRow> rows, List<Integer> columns, RowFormat format) {
  /** Where this scan's rows have a column of the snapshot. */
  public int ordinal(int column) {
    return Collections.binarySearch(columns, column);
  }
}
