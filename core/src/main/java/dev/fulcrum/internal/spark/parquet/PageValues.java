package dev.fulcrum.internal.spark.parquet;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;
import org.jspecify.annotations.Nullable;

/**
 * The values of one page, without its nulls: as they are, or as ids in their chunk's dictionary.
 */
abstract sealed class PageValues permits PageNumbers, PageTexts {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  int[] ids = {};

  /** The page's values if they are plain; null if it has ids. */
  @Nullable ByteBuffer plain;

  /** Copies the dictionary of a new chunk. */
  abstract void takeDictionary(ByteBuffer body, int entries) throws IOException;

  /** Writes some of the page's values to a column. They must be asked for in order. */
  abstract void copy(int first, int count, WritableColumnVector target, int place)
      throws IOException;

  void takePlain(ByteBuffer body) {
    plain = body;
  }

  /** Reads ids, which are in runs that are either repeated or bit-packed. */
  void takeIds(ByteBuffer body, int present) throws IOException {
    plain = null;
    ids = ids.length < present ? new int[present] : ids;
    int bits = present == 0 ? 0 : body.get();
    UnsupportedPageException.unless(bits >= 0 && bits < Integer.SIZE, "too large a dictionary");
    for (int first = 0, end; first < present; first = end) {
      int run = ColumnPages.varInt(body);
      boolean isPacked = (run & 1) != 0;
      end = (int) Math.min(present, first + (long) (run >>> 1) * (isPacked ? Byte.SIZE : 1));
      int start = body.arrayOffset() + body.position();
      body.position(
          body.position()
              + Math.toIntExact(((isPacked ? end - first : 1L) * bits + 7) / Byte.SIZE));
      // The buffer has room past the page for a whole word to be read.
      if (isPacked) {
        unpack(body.array(), start, bits, ids, first, end);
      } else {
        Arrays.fill(
            ids, first, end, (int) (long) LONGS.get(body.array(), start) & ((1 << bits) - 1));
      }
    }
  }

  private static void unpack(byte[] bytes, int start, int bits, int[] target, int first, int end) {
    int mask = (1 << bits) - 1;
    long bit = (long) start * Byte.SIZE;
    for (int k = first; k < end; k++, bit += bits) {
      target[k] = (int) ((long) LONGS.get(bytes, (int) (bit >>> 3)) >>> (bit & 7)) & mask;
    }
  }
}
