package dev.fulcrum.internal.design;

import dev.fulcrum.internal.spark.ColumnKinds;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;

/**
 * Something in the input that has a name: a column, or one element of a vector column.
 *
 * @param column the position in the input's schema
 * @param element the position in the vector, or -1
 */
public record Field(String name, int column, int element, DataType type) {

  boolean isElement() {
    return element >= 0;
  }

  boolean isNumber() {
    return isElement() || ColumnKinds.isNumber(type);
  }

  /** Whether it may hold dates. */
  boolean canHoldDates() {
    return isText() || Dates.isTime(type);
  }

  boolean isText() {
    return type instanceof StringType;
  }
}
