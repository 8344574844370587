package dev.fulcrum.internal.spark.parquet;

import java.io.IOException;

/** Something in a file that only Spark's decoder deals with. */
final class UnsupportedPageException extends IOException {
  private static final long serialVersionUID = 1;

  UnsupportedPageException(String what) {
    super(what);
  }

  static void unless(boolean isUsual, String what) throws UnsupportedPageException {
    if (!isUsual) {
      throw new UnsupportedPageException(what);
    }
  }
}
