package dev.fulcrum.internal.rows;

/** The stored entries of a vector, or of an array of numbers, in one cell of the input. */
public interface InputVector {
  int size();

  /** The number of stored entries, which is the size unless the vector is sparse. */
  int stored();

  int index(int entry);

  /** NaN for a null. */
  double value(int entry);

  /**
   * Copies all elements at once and returns true, if that is quicker and they are all finite.
   * Otherwise the target's range may hold anything, and the entries must be read one by one.
   */
  default boolean copyTo(double[] target, int start) {
    return false;
  }
}
