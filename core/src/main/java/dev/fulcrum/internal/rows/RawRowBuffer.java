package dev.fulcrum.internal.rows;

import java.io.Serializable;

/** Copies of some input rows, in a buffer that can be reused. */
public interface RawRowBuffer {
  /** Stores a row after the one at the previous position, and forgets any later ones. */
  void put(int position, InputRow row);

  InputRow get(int position);

  /** About how much memory the first {@code count} rows take. */
  long bytes(int count);

  /** A hash of a row's content, which is the same in every process. */
  int hash(int position);

  /** The first {@code count} rows in storage of their own, as arrays that any serializer takes. */
  Serializable contents(int count);
}
