package dev.fulcrum.internal.design;

/** The names of the columns that Fulcrum adds to the rows that it returns. */
public final class ResultColumns {
  public static final String SOURCE_ROW = "source_row";
  public static final String SAMPLE_WEIGHT = "sample_weight";

  /** The input that a merged sketch's row first came from. */
  public static final String SOURCE_INPUT = "source_input";

  /** The sketch that it first came into. */
  public static final String SOURCE_SKETCH = "source_sketch";

  private ResultColumns() {}
}
