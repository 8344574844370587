package dev.fulcrum.internal.spark.parquet;

import java.io.IOException;
import java.util.IntSummaryStatistics;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.column.statistics.IntStatistics;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.jspecify.annotations.Nullable;

/**
 * Reads a column of vectors, all dense or all sparse, or of arrays of doubles or floats, from some
 * row groups of one file.
 */
final class ListColumn implements PagedColumn {
  private static final StructType VECTOR =
      (StructType) ((UserDefinedType<?>) SQLDataTypes.VectorType()).sqlType();

  private final DataType type;
  private final ListLeaf values;

  /** For sparse vectors, their indices and their one size. */
  private final @Nullable ListLeaf indices;

  private final int size;

  private @Nullable OnHeapColumnVector batch;
  private int capacity;

  /** Opens a stream for each leaf that it reads. */
  interface Streams {
    FSDataInputStream open() throws IOException;
  }

  ListColumn(StructField column, ParquetMetadata footer, Streams streams, Configuration hadoop)
      throws IOException {
    type = stored(column.dataType());
    String name = column.name();
    boolean isSparse = type.equals(VECTOR) && constant(footer, name, "type") == VectorStruct.SPARSE;
    boolean holdsFloats =
        type instanceof ArrayType array && array.elementType().equals(DataTypes.FloatType);
    values =
        new ListLeaf(
            type.equals(VECTOR) ? List.of(name, "values") : List.of(name),
            holdsFloats ? PrimitiveTypeName.FLOAT : PrimitiveTypeName.DOUBLE,
            isSparse,
            footer,
            streams.open(),
            hadoop);
    indices =
        isSparse
            ? new ListLeaf(
                List.of(name, "indices"),
                PrimitiveTypeName.INT32,
                true,
                footer,
                streams.open(),
                hadoop)
            : null;
    size = isSparse ? constant(footer, name, "size") : 0;
  }

  static boolean canRead(DataType type) {
    return stored(type).equals(VECTOR)
        || (type instanceof ArrayType array
            && List.of(DataTypes.DoubleType, DataTypes.FloatType).contains(array.elementType()));
  }

  @Override
  public ColumnVector read(int rows) throws IOException {
    if (batch == null || rows > capacity) {
      capacity = rows;
      batch = new OnHeapColumnVector(capacity, type);
    }
    batch.reset();
    if (!type.equals(VECTOR)) {
      values.read(rows, batch);
      return batch;
    }
    batch
        .getChild(VectorStruct.TAG)
        .putBytes(0, rows, indices == null ? VectorStruct.DENSE : VectorStruct.SPARSE);
    if (indices == null) {
      batch.getChild(VectorStruct.SIZE).putNulls(0, rows);
      batch.getChild(VectorStruct.INDICES).putNulls(0, rows);
    } else {
      batch.getChild(VectorStruct.SIZE).putInts(0, rows, size);
      indices.read(rows, batch.getChild(VectorStruct.INDICES));
    }
    values.read(rows, batch.getChild(VectorStruct.VALUES));
    return batch;
  }

  /** The one value that a leaf of ints has in every row, by its statistics. */
  private static int constant(ParquetMetadata footer, String... leaf) throws IOException {
    IntSummaryStatistics all = new IntSummaryStatistics();
    for (ColumnChunkMetaData chunk : PagedColumn.chunks(footer, leaf).toList()) {
      if (!(chunk.getStatistics() instanceof IntStatistics range
          && range.hasNonNullValue()
          && range.getNumNulls() == 0)) {
        throw new UnsupportedPageException("a null");
      }
      all.accept(range.getMin());
      all.accept(range.getMax());
    }
    UnsupportedPageException.unless(all.getMin() == all.getMax(), "vectors of several kinds");
    return all.getMin();
  }

  private static DataType stored(DataType type) {
    return type instanceof UserDefinedType<?> defined ? defined.sqlType() : type;
  }
}
