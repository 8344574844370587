package dev.fulcrum.internal.rows;

import dev.fulcrum.internal.linalg.CoordinateMatrix;
import dev.fulcrum.internal.linalg.SparseRows;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Sparse blocks, joined into large ones that are quick to multiply: each is a {@link
 * CoordinateMatrix}, in storage of its own. The rows keep their labels and offsets, but no keys.
 */
public final class JoinedBlocks implements Iterator<RowBlock> {
  /** So many numbers of a block's product fit a core's own cache. */
  private static final int CACHED_NUMBERS = 1 << 17;

  private static final int ENTRIES = 1 << 21;

  private final Iterator<RowBlock> blocks;
  private final int keptColumns;
  private final int mostRows;
  private final SparseRows rows;

  /** A block that was read, and had no room in the last one. */
  private @Nullable RowBlock waiting;

  /**
   * Joins blocks of this width, for products with so many vectors at once.
   *
   * @param keptColumns the columns after these become zero
   */
  public JoinedBlocks(Iterator<RowBlock> blocks, int columns, int keptColumns, int vectors) {
    this.blocks = blocks;
    this.keptColumns = keptColumns;
    this.mostRows = Math.min(CoordinateMatrix.MOST_ROWS, CACHED_NUMBERS / vectors);
    this.rows = new SparseRows(columns);
  }

  @Override
  public boolean hasNext() {
    return waiting != null || blocks.hasNext();
  }

  @Override
  public RowBlock next() {
    LongStream.Builder ids = LongStream.builder();
    DoubleStream.Builder weights = DoubleStream.builder();
    DoubleStream.Builder labels = DoubleStream.builder();
    DoubleStream.Builder offsets = DoubleStream.builder();
    do {
      RowBlock block = waiting != null ? waiting : blocks.next();
      waiting = rows.rows() > 0 && rows.rows() + block.size() > mostRows ? block : null;
      if (waiting == null) {
        rows.addAll(block.matrix());
        for (int i = 0; i < block.size(); i++) {
          ids.add(block.id(i));
          weights.add(block.weight(i));
        }
        Arrays.stream(block.side().labels).limit(block.size()).forEach(labels);
        Arrays.stream(block.side().offsets).limit(block.size()).forEach(offsets);
      }
    } while (waiting == null && rows.entries() < ENTRIES && blocks.hasNext());
    return new RowBlock(
        ids.build().toArray(),
        weights.build().toArray(),
        rows.takeByColumns(keptColumns),
        new SideValues(labels.build().toArray(), offsets.build().toArray(), new long[0][]),
        null);
  }
}
