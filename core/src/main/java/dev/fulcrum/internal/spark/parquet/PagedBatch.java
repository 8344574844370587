package dev.fulcrum.internal.spark.parquet;

import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/** A batch that tells which of its columns share a dictionary with those of earlier batches. */
public final class PagedBatch extends ColumnarBatch {
  private final @Nullable Object[] dictionaries;

  PagedBatch(ColumnVector[] columns, int rows, @Nullable Object[] dictionaries) {
    super(columns, rows);
    this.dictionaries = dictionaries;
  }

  /**
   * An object that stays the same while a column's ids keep their meaning; null if none is known.
   */
  public @Nullable Object dictionaryOf(int ordinal) {
    return dictionaries[ordinal];
  }
}
