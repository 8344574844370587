package dev.fulcrum.internal.spark;

import dev.fulcrum.internal.rows.InputBatch;
import dev.fulcrum.internal.rows.InputRow;
import dev.fulcrum.internal.spark.parquet.PagedBatch;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/** A view of one of Spark's columnar batches, which is moved along those of a partition. */
final class CatalystBatch implements InputBatch {
  private static final int UNMAPPED = Integer.MIN_VALUE;

  private final CatalystFormat format;
  private final CatalystRow view;
  private SelectedRows rows;

  /** By the ordinal of their column. */
  private final Map<Integer, DictionaryCodes> known = new HashMap<>();

  /** The codes that a function has given to a dictionary's entries. */
  private static final class DictionaryCodes {
    private int[] codes = {};
    private @Nullable Object dictionary;
    private @Nullable Object function;

    /** Forgets them, unless both are the same as before. */
    @SuppressWarnings("ReferenceEquality")
    void use(@Nullable Object nextDictionary, Object nextFunction) {
      if (nextDictionary == null || nextDictionary != dictionary || nextFunction != function) {
        Arrays.fill(codes, UNMAPPED);
      }
      dictionary = nextDictionary;
      function = nextFunction;
    }

    int[] withRoomFor(int slot) {
      int known = codes.length;
      codes = Arrays.copyOf(codes, 2 * slot + 1);
      Arrays.fill(codes, known, codes.length, UNMAPPED);
      return codes;
    }
  }

  private CatalystBatch(CatalystFormat format) {
    this.format = format;
    this.view = new CatalystRow(new UnsafeRow(0), format, true);
    this.rows = new SelectedRows(new ColumnarBatch(new ColumnVector[0]), new int[0], 0);
  }

  static Iterator<InputBatch> wrap(Iterator<SelectedRows> batches, CatalystFormat format) {
    CatalystBatch view = new CatalystBatch(format);
    return IteratorUtils.transformedIterator(
        batches,
        next -> {
          view.rows = next;
          return view;
        });
  }

  @Override
  public int size() {
    return rows.count();
  }

  @Override
  public InputRow row(int position) {
    return view.at(rows.batch().getRow(rows.positions()[position]));
  }

  @Override
  public void readNumbers(int ordinal, int first, int count, double[] target) {
    format.numbers[ordinal].read(
        rows.batch().column(ordinal), rows.positions(), first, count, target);
  }

  @Override
  public void readIntegers(int ordinal, int first, int count, long ofNull, long[] target) {
    format.numbers[ordinal].read(
        rows.batch().column(ordinal), rows.positions(), first, count, ofNull, target);
  }

  @Override
  public void readCodes(int ordinal, ToIntFunction<InputRow> codeOf, int[] target) {
    if (!(rows.batch().column(ordinal) instanceof WritableColumnVector column)
        || !column.hasDictionary()) {
      InputBatch.super.readCodes(ordinal, codeOf, target);
      return;
    }
    WritableColumnVector entries = column.getDictionaryIds();
    int[] positions = rows.positions();
    boolean hasNull = column.hasNull();
    DictionaryCodes mapped = known.computeIfAbsent(ordinal, any -> new DictionaryCodes());
    mapped.use(
        rows.batch() instanceof PagedBatch paged ? paged.dictionaryOf(ordinal) : null, codeOf);
    int[] codes = mapped.codes;
    for (int i = 0; i < rows.count(); i++) {
      // A null has no entry, so it takes the first slot.
      int slot = hasNull && column.isNullAt(positions[i]) ? 0 : 1 + entries.getDictId(positions[i]);
      if (slot >= codes.length) {
        codes = mapped.withRoomFor(slot);
      }
      if (codes[slot] == UNMAPPED) {
        codes[slot] = codeOf.applyAsInt(row(i));
      }
      target[i] = codes[slot];
    }
  }
}
