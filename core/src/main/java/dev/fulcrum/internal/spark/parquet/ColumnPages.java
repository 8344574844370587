package dev.fulcrum.internal.spark.parquet;

import static java.util.Objects.requireNonNull;

import com.github.luben.zstd.Zstd;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.ParquetInputFormat;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.jspecify.annotations.Nullable;
import org.xerial.snappy.Snappy;

/** The pages of a column, plain or in lists, one at a time, in buffers that are reused. */
final class ColumnPages {

  private final Iterator<ColumnChunkMetaData> chunks;
  private final FSDataInputStream in;
  private final PageValues values;
  private final boolean holdsLists;
  private final boolean hasNoNulls;

  private final int definedLevel;
  private final boolean verifies;
  private @Nullable ColumnChunkMetaData chunk;

  /** Where the chunk's next page starts, and how many of its cells are yet to be read. */
  private long position;

  private long unread;
  private byte[] stored = {};
  private byte[] unpacked = {};

  /** The page's cells, with the nulls. */
  int count;

  /** How many values the page has. */
  int present;

  /**
   * The numbers at which a list starts, for a page may begin within one. In a plain column, the
   * cells that are null.
   */
  int[] marks = {};

  int marked;

  /**
   * Prepares for one leaf of a file, in a stream that others may move.
   *
   * @param hasNoNulls whether a cell without a number is known to be an empty list
   * @param values is given the values of each page
   */
  ColumnPages(
      ParquetMetadata footer,
      ColumnDescriptor leaf,
      boolean hasNoNulls,
      PageValues values,
      FSDataInputStream in,
      Configuration hadoop) {
    this.hasNoNulls = hasNoNulls;
    this.chunks = PagedColumn.chunks(footer, leaf.getPath()).iterator();
    this.in = in;
    this.holdsLists = leaf.getMaxRepetitionLevel() > 0;
    this.values = values;
    this.definedLevel = leaf.getMaxDefinitionLevel();
    this.verifies = hadoop.getBoolean(ParquetInputFormat.PAGE_VERIFY_CHECKSUM_ENABLED, false);
  }

  /**
   * Moves to the next page that has any cell. If there is none, returns false, and this one has
   * none.
   */
  boolean turn() throws IOException {
    count = 0;
    present = 0;
    marked = 0;
    while (count == 0 && (unread > 0 || chunks.hasNext())) {
      if (unread > 0) {
        in.seek(position);
        read(requireNonNull(chunk));
        position = in.getPos();
        unread -= count;
      } else {
        chunk = chunks.next();
        unread = chunk.getValueCount();
        position = chunk.getStartingPos();
        values.takeDictionary(ByteBuffer.allocate(0), 0);
      }
    }
    return count > 0;
  }

  private void read(ColumnChunkMetaData chunk) throws IOException {
    PageHeader header = Util.readPageHeader(in);
    int size = header.getUncompressed_page_size();
    UnsupportedPageException.unless(
        size <= chunk.getTotalUncompressedSize()
            && header.getCompressed_page_size() <= chunk.getTotalSize()
            && (!header.isSetData_page_header()
                || header.getData_page_header().getNum_values() <= unread),
        "a page larger than its chunk");
    unpack(header, chunk.getCodec());
    ByteBuffer body = ByteBuffer.wrap(unpacked, 0, size).order(ByteOrder.LITTLE_ENDIAN);
    switch (header.getType()) {
      case DICTIONARY_PAGE -> {
        int entries = header.getDictionary_page_header().getNum_values();
        UnsupportedPageException.unless(entries <= size / Integer.BYTES, "too few entries");
        values.takeDictionary(body, entries);
      }
      case DATA_PAGE -> decode(header.getData_page_header(), body);
      default -> throw new UnsupportedPageException("a page of type " + header.getType());
    }
  }

  private void unpack(PageHeader header, CompressionCodecName codec) throws IOException {
    int storedSize = header.getCompressed_page_size();
    int size = header.getUncompressed_page_size();
    stored = atLeast(storedSize, stored);
    unpacked = atLeast(size + Long.BYTES, unpacked);
    byte[] read = codec == CompressionCodecName.UNCOMPRESSED ? unpacked : stored;
    in.readFully(read, 0, storedSize);
    if (verifies && header.isSetCrc()) {
      CRC32 checksum = new CRC32();
      checksum.update(read, 0, storedSize);
      UnsupportedPageException.unless(
          (int) checksum.getValue() == header.getCrc(), "a page that fails its checksum");
    }
    long found =
        switch (codec) {
          case UNCOMPRESSED -> storedSize;
          // Snappy does not check that its output has room.
          case SNAPPY ->
              Snappy.uncompressedLength(stored, 0, storedSize) == size
                  ? Snappy.uncompress(stored, 0, storedSize, unpacked, 0)
                  : -1;
          case ZSTD -> Zstd.decompressByteArray(unpacked, 0, size, stored, 0, storedSize);
          default -> throw new UnsupportedPageException("compression by " + codec);
        };
    UnsupportedPageException.unless(found == size, "a page of the wrong size");
  }

  private void decode(DataPageHeader header, ByteBuffer body) throws IOException {
    count = header.getNum_values();
    if (holdsLists) {
      markLevelsBelow(1, header.getRepetition_level_encoding(), body);
    }
    int lists = marked;
    if (definedLevel > 0) {
      markLevelsBelow(definedLevel, header.getDefinition_level_encoding(), body);
    }
    present = count - (marked - lists);
    if (holdsLists) {
      UnsupportedPageException.unless(hasNoNulls || present == count, "a null or an empty list");
      skipEmptyLists(lists);
    }

    switch (header.getEncoding()) {
      case PLAIN -> values.takePlain(body);
      case PLAIN_DICTIONARY, RLE_DICTIONARY -> values.takeIds(body, present);
      default -> throw new UnsupportedPageException("the encoding " + header.getEncoding());
    }
  }

  /**
   * Reads a section of levels, which are in runs that are either repeated or bit-packed, and marks
   * each element whose level is not the top one.
   */
  private void markLevelsBelow(int top, Encoding encoding, ByteBuffer body) throws IOException {
    UnsupportedPageException.unless(encoding == Encoding.RLE, "bit-packed levels");
    int bits = Integer.SIZE - Integer.numberOfLeadingZeros(top);
    int length = body.getInt();
    int after = body.position() + length;
    for (int element = 0; element < count; ) {
      int run = varInt(body);
      boolean isPacked = (run & 1) != 0;
      int end = (int) Math.min(count, element + (long) (run >>> 1) * (isPacked ? Byte.SIZE : 1));
      if (isPacked) {
        for (int word = 0, held = 0; element < end; element++, word >>>= bits, held -= bits) {
          if (held < bits) {
            word |= Byte.toUnsignedInt(body.get()) << held;
            held += Byte.SIZE;
          }
          if ((word & ((1 << bits) - 1)) != top) {
            mark(element);
          }
        }
      } else if (body.get() != top) {
        IntStream.range(element, end).forEach(this::mark);
      }
      element = end;
    }
    body.position(after);
  }

  private void mark(int cell) {
    if (marked == marks.length) {
      marks = Arrays.copyOf(marks, 2 * marked + 16);
    }
    marks[marked++] = cell;
  }

  /**
   * An empty list has a cell but no number. Given the marks of so many lists, and then those of the
   * empty ones, this leaves the lists' marks as places among the numbers.
   */
  private void skipEmptyLists(int lists) {
    for (int list = 0, empty = lists; list < lists; list++) {
      while (empty < marked && marks[empty] < marks[list]) {
        empty++;
      }
      marks[list] -= empty - lists;
    }
    marked = lists;
  }

  static int varInt(ByteBuffer body) {
    int value = 0;
    for (int shift = 0, next = -1; next < 0; shift += 7) {
      next = body.get();
      value |= (next & 0x7f) << shift;
    }
    return value;
  }

  private static byte[] atLeast(int size, byte[] buffer) {
    return size <= buffer.length ? buffer : new byte[Math.addExact(size, size / 8)];
  }
}
