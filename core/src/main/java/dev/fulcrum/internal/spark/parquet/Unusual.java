package dev.fulcrum.internal.spark.parquet;

import java.io.IOException;

/** Something in a file that only Spark's decoder deals with. */
final class Unusual extends IOException {
  private static final long serialVersionUID = 1;

  Unusual(String what) {
    super(what);
  }

  static void unless(boolean isUsual, String what) throws Unusual {
    if (!isUsual) {
      throw new Unusual(what);
    }
  }
}
