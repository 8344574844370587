package dev.fulcrum.internal.spark;

import java.io.Serializable;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;

/** Reads cells of one numeric type, or booleans or times, from an internal row or array. */
record CatalystNumbers(Storage storage, int precision, int scale) implements Serializable {
  enum Storage {
    DOUBLE,
    FLOAT,
    LONG,
    INT,
    SHORT,
    BYTE,
    BOOLEAN,
    DECIMAL
  }

  private static final Map<DataType, Storage> PRIMITIVES =
      Map.of(
          DataTypes.FloatType,
          Storage.FLOAT,
          DataTypes.LongType,
          Storage.LONG,
          DataTypes.IntegerType,
          Storage.INT,
          DataTypes.DateType,
          Storage.INT,
          DataTypes.TimestampType,
          Storage.LONG,
          DataTypes.TimestampNTZType,
          Storage.LONG,
          DataTypes.ShortType,
          Storage.SHORT,
          DataTypes.ByteType,
          Storage.BYTE,
          DataTypes.BooleanType,
          Storage.BOOLEAN);

  /** For a column of numbers, or for the elements of one of vectors. */
  static CatalystNumbers of(DataType type) {
    if (type instanceof ArrayType array) {
      return of(array.elementType());
    }
    return type instanceof DecimalType decimal
        ? new CatalystNumbers(Storage.DECIMAL, decimal.precision(), decimal.scale())
        : new CatalystNumbers(PRIMITIVES.getOrDefault(type, Storage.DOUBLE), 0, 0);
  }

  /** NaN for null. */
  double get(SpecializedGetters values, int position) {
    if (values.isNullAt(position)) {
      return Double.NaN;
    }
    return switch (storage) {
      case DOUBLE -> values.getDouble(position);
      case FLOAT -> values.getFloat(position);
      case LONG -> (double) values.getLong(position);
      case INT -> values.getInt(position);
      case SHORT -> values.getShort(position);
      case BYTE -> values.getByte(position);
      case BOOLEAN -> values.getBoolean(position) ? 1 : 0;
      case DECIMAL -> values.getDecimal(position, precision, scale).toDouble();
    };
  }

  long getLong(SpecializedGetters values, int position) {
    return storage == Storage.LONG ? values.getLong(position) : (long) get(values, position);
  }
}
