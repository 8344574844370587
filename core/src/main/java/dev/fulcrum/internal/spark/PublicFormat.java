package dev.fulcrum.internal.spark;

import dev.fulcrum.internal.rows.InputRow;
import dev.fulcrum.internal.rows.RawRowBuffer;
import dev.fulcrum.internal.rows.RowFormat;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.lang3.SerializationUtils;
import org.jspecify.annotations.Nullable;

/** Keeps public rows as the objects that they are, and serializes only those that are sampled. */
final class PublicFormat implements RowFormat {
  private static final long serialVersionUID = 1;

  private static final int CELL_BYTES = 24;

  @Override
  public RawRowBuffer newRecords(int capacity) {
    return new ObjectRecords(new Object[capacity][]);
  }

  @Override
  public RawRowBuffer restore(Serializable contents) {
    return new ObjectRecords((Object[][]) contents);
  }

  @Override
  public InputRow decode(byte[] record) {
    return new PublicRow(SerializationUtils.<Object[]>deserialize(record));
  }

  @Override
  public long bytes(InputRow row) {
    return row.toRecord().length;
  }

  private static final class ObjectRecords implements RawRowBuffer {
    private final @Nullable Object[][] rows;

    ObjectRecords(@Nullable Object[][] rows) {
      this.rows = rows;
    }

    @Override
    public void put(int position, InputRow row) {
      rows[position] = ((PublicRow) row).cells;
    }

    @Override
    public InputRow get(int position) {
      return new PublicRow(rows[position]);
    }

    @Override
    public long bytes(int count) {
      return count == 0 ? 0 : (long) CELL_BYTES * rows[0].length * count;
    }

    @Override
    public int hash(int position) {
      return Arrays.deepHashCode(rows[position]);
    }

    @Override
    public Serializable contents(int count) {
      return Arrays.copyOf(rows, count);
    }
  }
}
