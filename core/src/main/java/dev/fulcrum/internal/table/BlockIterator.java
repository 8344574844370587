package dev.fulcrum.internal.table;

import dev.fulcrum.internal.design.MatrixBuilder;
import dev.fulcrum.internal.design.RowEncoder;
import dev.fulcrum.internal.design.Scaling;
import dev.fulcrum.internal.rows.InputRow;
import dev.fulcrum.internal.rows.RawRowBuffer;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowFormat;
import dev.fulcrum.internal.spark.RowNumbers;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** One partition's rows as blocks, each valid until the next is asked for. */
final class BlockIterator implements Iterator<RowBlock> {
  /** A dense block of this many entries stays in the processor's cache. */
  private static final int DENSE_ENTRIES = 1 << 15;

  /** With fewer rows, BLAS spends its time on the other operand. */
  private static final int MIN_ROWS = 256;

  private static final int MAX_ROWS = 2048;
  private static final int MAX_ENTRIES = 1 << 22;
  private static final int MAX_RECORD_BYTES = 32 << 20;

  private final RowNumbers.Cursor rows;
  private final RowEncoder reader;
  private final MatrixBuilder builder;
  private final long[] ids;
  private final double[] weights;
  private final @Nullable RawRowBuffer records;

  private boolean filled;

  /**
   * Reads blocks from the rows.
   *
   * @param format the rows' format if the blocks are to carry them, and otherwise null
   */
  BlockIterator(
      RowNumbers.Cursor rows, RowEncoder reader, Scaling scaling, @Nullable RowFormat format) {
    int capacity =
        scaling.isSparse()
            ? MAX_ROWS
            : Math.max(
                Math.min(MIN_ROWS, 1 + MAX_ENTRIES / scaling.columns()),
                Math.min(MAX_ROWS, DENSE_ENTRIES / scaling.columns()));
    this.rows = rows;

    this.reader = reader;
    this.builder = MatrixBuilder.of(scaling, capacity);
    this.ids = new long[capacity];
    this.weights = new double[capacity];
    this.records = format == null ? null : format.newRecords(capacity);
  }

  @Override
  public boolean hasNext() {
    if (!filled) {
      fill();
      filled = true;
    }
    return builder.rows > 0;
  }

  @Override
  public RowBlock next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    filled = false;
    return new RowBlock(ids, weights, builder.matrix(), records);
  }

  private void fill() {
    builder.clear();
    while (hasRoom() && rows.hasNext()) {
      InputRow row = rows.next();
      long id = rows.number();
      builder.start();
      if (reader.read(row, id, builder)) {
        ids[builder.rows] = id;
        weights[builder.rows] = builder.weight;
        if (records != null) {
          records.put(builder.rows, row);
        }
        builder.keep();
      }
    }
  }

  private boolean hasRoom() {
    return builder.rows < ids.length
        && (records == null || records.bytes(builder.rows) < MAX_RECORD_BYTES);
  }
}
