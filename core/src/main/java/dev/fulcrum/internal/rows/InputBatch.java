package dev.fulcrum.internal.rows;

import java.util.function.ToIntFunction;

/**
 * Consecutive rows of the input, all from one split, which can be read a column at a time. A batch
 * that a scan gives is never empty, and is valid only until the scan is asked for more.
 */
public interface InputBatch {
  int size();

  /** A view of one row, which is valid until another is asked for. */
  InputRow row(int position);

  /** Copies some cells of a column, as {@link InputRow#number} gives them, to a target's start. */
  default void readNumbers(int ordinal, int first, int count, double[] target) {
    for (int i = 0; i < count; i++) {
      target[i] = row(first + i).number(ordinal);
    }
  }

  /**
   * Copies some cells of a column of whole numbers to a target's start, with a stand-in for each
   * null.
   */
  default void readIntegers(int ordinal, int first, int count, long ofNull, long[] target) {
    for (int i = 0; i < count; i++) {
      InputRow row = row(first + i);
      target[i] = row.isNull(ordinal) ? ofNull : row.integer(ordinal);
    }
  }

  /**
   * Gives each row a code that depends only on its cell in one column. Where the column has a
   * dictionary, the function is called at most once a batch for each entry that occurs.
   */
  default void readCodes(int ordinal, ToIntFunction<InputRow> codeOf, int[] target) {
    for (int i = 0; i < size(); i++) {
      target[i] = codeOf.applyAsInt(row(i));
    }
  }
}
