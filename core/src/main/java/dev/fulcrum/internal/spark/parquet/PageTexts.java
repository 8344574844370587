package dev.fulcrum.internal.spark.parquet;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.execution.vectorized.Dictionary;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;
import org.jspecify.annotations.Nullable;

/**
 * A page's strings. They go to a batch as ids in this dictionary, which has the chunk's entries and
 * then the batch's own plain strings.
 */
final class PageTexts extends PageValues implements Dictionary {
  private final List<byte[]> entries = new ArrayList<>();
  private int chunkEntries;
  private Object chunk = new Object();

  /** Whether the batch holds ids, which a new dictionary would spoil. */
  private boolean isInUse;

  /** Readies a batch of so many rows. */
  void start(WritableColumnVector batch, int rows) {
    entries.subList(chunkEntries, entries.size()).clear();
    isInUse = false;
    batch.setDictionary(this);
    batch.reserveDictionaryIds(rows);
  }

  /** Stands for the chunk's dictionary. Null if the batch has plain strings too. */
  @Nullable Object identity() {
    return entries.size() == chunkEntries ? chunk : null;
  }

  @Override
  void takeDictionary(ByteBuffer body, int count) throws IOException {
    UnsupportedPageException.unless(!isInUse, "a batch across row groups");
    entries.clear();
    chunk = new Object();
    for (chunkEntries = 0; chunkEntries < count; chunkEntries++) {
      entries.add(next(body));
    }
  }

  @Override
  void copy(int first, int count, WritableColumnVector target, int place) throws IOException {
    isInUse = true;
    if (plain == null) {
      target.getDictionaryIds().putInts(place, count, ids, first);
      return;
    }
    for (int k = 0; k < count; k++) {
      target.getDictionaryIds().putInt(place + k, entries.size());
      entries.add(next(plain));
    }
  }

  @Override
  void takeIds(ByteBuffer body, int present) throws IOException {
    super.takeIds(body, present);
    int signs = 0;
    for (int k = 0; k < present; k++) {
      signs |= chunkEntries - 1 - ids[k];
    }
    UnsupportedPageException.unless(signs >= 0, "an id outside the dictionary");
  }

  @Override
  public byte[] decodeToBinary(int id) {
    return entries.get(id);
  }

  @Override
  public int decodeToInt(int id) {
    throw new UnsupportedOperationException();
  }

  @Override
  public long decodeToLong(int id) {
    throw new UnsupportedOperationException();
  }

  @Override
  public float decodeToFloat(int id) {
    throw new UnsupportedOperationException();
  }

  @Override
  public double decodeToDouble(int id) {
    throw new UnsupportedOperationException();
  }

  private static byte[] next(ByteBuffer body) throws IOException {
    int length = body.getInt();
    UnsupportedPageException.unless(length >= 0 && length <= body.remaining(), "too short a page");
    byte[] text = new byte[length];
    body.get(text);
    return text;
  }
}
