package dev.fulcrum.internal.spark.parquet;

/** How Spark stores a vector of spark.ml or spark.mllib: the fields of its struct, and its tags. */
public final class VectorStruct {
  public static final int FIELDS = 4;
  public static final int TAG = 0;
  public static final int SIZE = 1;
  public static final int INDICES = 2;
  public static final int VALUES = 3;

  public static final byte SPARSE = 0;
  static final byte DENSE = 1;

  private VectorStruct() {}
}
