package dev.fulcrum.internal.spark;

import dev.fulcrum.internal.rows.InputVector;
import dev.fulcrum.internal.spark.parquet.VectorStruct;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * A numeric array, or a vector of spark.ml or spark.mllib, in Spark's internal form. There a vector
 * is a struct of a tag, a size, indices and values.
 *
 * @param indices null if all entries are stored
 */
record CatalystVector(
    int size,
    @Nullable ArrayData indices,
    ArrayData values,
    CatalystNumbers numbers,
    boolean isArray)
    implements InputVector {

  static CatalystVector of(InternalRow row, int ordinal, DataType type, CatalystNumbers numbers) {
    if (type instanceof ArrayType) {
      ArrayData values = row.getArray(ordinal);
      return new CatalystVector(values.numElements(), null, values, numbers, true);
    }
    InternalRow vector = row.getStruct(ordinal, VectorStruct.FIELDS);
    ArrayData values = vector.getArray(VectorStruct.VALUES);
    return vector.getByte(VectorStruct.TAG) == VectorStruct.SPARSE
        ? new CatalystVector(
            vector.getInt(VectorStruct.SIZE),
            vector.getArray(VectorStruct.INDICES),
            values,
            numbers,
            false)
        : new CatalystVector(values.numElements(), null, values, numbers, false);
  }

  @Override
  public int stored() {
    return values.numElements();
  }

  @Override
  public int index(int entry) {
    return indices == null ? entry : indices.getInt(entry);
  }

  /** Only an array's elements can be null. */
  @Override
  public double value(int entry) {
    return isArray ? numbers.get(values, entry) : values.getDouble(entry);
  }

  @Override
  public boolean copyTo(double[] target, int start) {
    if (indices != null || numbers.storage() != CatalystNumbers.PhysicalType.DOUBLE) {
      return false;
    }
    for (int k = 0; isArray && k < size; k++) {
      if (values.isNullAt(k)) {
        return false;
      }
    }
    // One more in the exponent carries into the sign just for NaN and infinity, and needs no
    // branch.
    long carries = 0;
    for (int k = 0; k < size; k++) {
      double value = values.getDouble(k);
      target[start + k] = value;
      carries |= (Double.doubleToRawLongBits(value) & Long.MAX_VALUE) + (1L << 52);
    }
    return carries >= 0;
  }
}
