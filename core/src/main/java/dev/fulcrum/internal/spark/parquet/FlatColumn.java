package dev.fulcrum.internal.spark.parquet;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.jspecify.annotations.Nullable;

/** Reads a column of doubles or of strings, which may have nulls. */
final class FlatColumn implements PagedColumn {
  private final ColumnPages page;
  private final PageValues values;
  private final OnHeapColumnVector batch;

  /** The page's next cell, and how many of those before it were null. */
  private int cell;

  private int nulls;

  /** Reads from a stream that other columns may share. */
  FlatColumn(StructField column, ParquetMetadata footer, FSDataInputStream in, Configuration hadoop)
      throws IOException {
    String name = column.name();
    boolean isText = column.dataType().equals(DataTypes.StringType);
    PrimitiveTypeName type = isText ? PrimitiveTypeName.BINARY : PrimitiveTypeName.DOUBLE;
    values = isText ? new PageTexts() : new PageNumbers(type);
    batch = new OnHeapColumnVector(1, column.dataType());
    Type stored = footer.getFileMetaData().getSchema().getType(name);
    UnsupportedPageException.unless(
        stored.isPrimitive()
            && stored.asPrimitiveType().getPrimitiveTypeName() == type
            && !stored.isRepetition(Type.Repetition.REPEATED),
        "another type in the file");
    page =
        new ColumnPages(
            footer,
            footer.getFileMetaData().getSchema().getColumnDescription(new String[] {name}),
            false,
            values,
            in,
            hadoop);
  }

  static boolean canRead(DataType type) {
    return type.equals(DataTypes.DoubleType) || type.equals(DataTypes.StringType);
  }

  @Override
  public ColumnVector read(int rows) throws IOException {
    batch.reset();
    batch.reserve(rows);
    if (values instanceof PageTexts texts) {
      texts.start(batch, rows);
    }
    for (int row = 0; row < rows; ) {
      if (cell == page.count) {
        UnsupportedPageException.unless(page.turn(), "too few cells");
        cell = 0;
        nulls = 0;
      }
      int present =
          Math.min(rows - row, (nulls < page.marked ? page.marks[nulls] : page.count) - cell);
      if (present > 0) {
        values.copy(cell - nulls, present, batch, row);
      } else {
        batch.putNull(row);
        nulls++;
      }
      row += Math.max(1, present);
      cell += Math.max(1, present);
    }
    return batch;
  }

  @Override
  public @Nullable Object dictionary() {
    return values instanceof PageTexts texts ? texts.identity() : null;
  }
}
