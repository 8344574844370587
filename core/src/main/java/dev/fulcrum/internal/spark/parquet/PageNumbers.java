package dev.fulcrum.internal.spark.parquet;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;

/** A page's doubles, floats or ints. */
final class PageNumbers extends PageValues {
  private final PrimitiveTypeName type;

  /** The dictionary. A double holds any float or int exactly. */
  private double[] dictionary = {};

  PageNumbers(PrimitiveTypeName type) {
    this.type = type;
  }

  @Override
  void takeDictionary(ByteBuffer body, int entries) {
    dictionary = new double[entries];
    for (int k = 0; k < entries; k++) {
      dictionary[k] =
          switch (type) {
            case DOUBLE -> body.getDouble();
            case FLOAT -> body.getFloat();
            default -> body.getInt();
          };
    }
  }

  @Override
  void copy(int first, int count, WritableColumnVector target, int place) throws IOException {
    ByteBuffer page = plain;
    if (page == null) {
      lookUp(first, count, target, place);
      return;
    }
    int width = type == PrimitiveTypeName.DOUBLE ? Double.BYTES : Integer.BYTES;
    UnsupportedPageException.unless(
        page.remaining() >= (long) (first + count) * width, "too few elements");
    int start = page.arrayOffset() + page.position() + first * width;
    byte[] bytes = page.array();
    switch (type) {
      case DOUBLE -> target.putDoublesLittleEndian(place, count, bytes, start);
      case FLOAT -> target.putFloatsLittleEndian(place, count, bytes, start);
      default -> target.putIntsLittleEndian(place, count, bytes, start);
    }
  }

  private void lookUp(int first, int count, WritableColumnVector target, int place) {
    if (type == PrimitiveTypeName.DOUBLE) {
      for (int k = 0; k < count; k++) {
        target.putDouble(place + k, dictionary[ids[first + k]]);
      }
    } else if (type == PrimitiveTypeName.FLOAT) {
      for (int k = 0; k < count; k++) {
        target.putFloat(place + k, (float) dictionary[ids[first + k]]);
      }
    } else {
      for (int k = 0; k < count; k++) {
        target.putInt(place + k, (int) dictionary[ids[first + k]]);
      }
    }
  }
}
