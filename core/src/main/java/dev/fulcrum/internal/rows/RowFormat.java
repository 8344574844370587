package dev.fulcrum.internal.rows;

import java.io.Serializable;

/** How the rows of one scan are kept, once the scan has moved on. */
public interface RowFormat extends Serializable {
  RawRowBuffer newRecords(int capacity);

  /** The rows of which this is the {@link RawRowBuffer#contents}. */
  RawRowBuffer restore(Serializable contents);

  /** Reads what {@link InputRow#toRecord} made. */
  InputRow decode(byte[] record);

  /** About how much memory a row takes. */
  long bytes(InputRow row);
}
