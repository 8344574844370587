package dev.fulcrum.internal.spark.parquet;

import com.github.luben.zstd.Zstd;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridDecoder;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.xerial.snappy.Snappy;

/** The pages of a column of lists, one at a time, in buffers that are reused. */
final class ListPages {
  private final int width;
  private final int definedLevel;
  private final boolean verifies;
  private byte[] stored = {};
  private byte[] unpacked = {};
  private byte[] expanded = {};
  private byte[] dictionary = {};

  /** The page's elements, as little-endian numbers from an offset on. */
  byte[] elements = {};

  int offset;
  int count;

  /** The elements at which a list starts. A page may begin within one. */
  int[] starts = {};

  int lists;

  /**
   * Prepares for a column.
   *
   * @param width the bytes of an element
   * @param definedLevel the definition level of an element that is there
   * @param verifies whether to check the checksums of pages that have one
   */
  ListPages(int width, int definedLevel, boolean verifies) {
    this.verifies = verifies;
    this.width = width;
    this.definedLevel = definedLevel;
  }

  /** Reads the next page of a chunk. After a dictionary's, there are no elements. */
  void read(DataInputStream in, ColumnChunkMetaData chunk) throws IOException {
    PageHeader header = Util.readPageHeader(in);
    int size = header.getUncompressed_page_size();
    UnsupportedPageException.unless(
        size <= chunk.getTotalUncompressedSize()
            && header.getCompressed_page_size() <= chunk.getTotalSize()
            && (!header.isSetData_page_header()
                || header.getData_page_header().getNum_values() <= chunk.getValueCount()),
        "a page larger than its chunk");
    unpack(in, header, chunk.getCodec());
    count = 0;
    lists = 0;
    switch (header.getType()) {
      case DICTIONARY_PAGE -> dictionary = Arrays.copyOf(unpacked, size);
      case DATA_PAGE ->
          decode(
              header.getData_page_header(),
              ByteBuffer.wrap(unpacked, 0, size).order(ByteOrder.LITTLE_ENDIAN));
      default -> throw new UnsupportedPageException("a page of type " + header.getType());
    }
  }

  private void unpack(DataInputStream in, PageHeader header, CompressionCodecName codec)
      throws IOException {
    int storedSize = header.getCompressed_page_size();
    int size = header.getUncompressed_page_size();
    stored = atLeast(storedSize, stored);
    unpacked = atLeast(size, unpacked);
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
    UnsupportedPageException.unless(
        header.getRepetition_level_encoding() == Encoding.RLE
            && header.getDefinition_level_encoding() == Encoding.RLE,
        "bit-packed levels");
    count = header.getNum_values();
    findLevelsBelow(1, body);
    int found = lists;
    findLevelsBelow(definedLevel, body);
    UnsupportedPageException.unless(lists == found, "a null or an empty list");

    switch (header.getEncoding()) {
      case PLAIN -> {
        UnsupportedPageException.unless(
            body.remaining() >= (long) count * width, "too few elements");
        elements = unpacked;
        offset = body.position();
      }
      case PLAIN_DICTIONARY, RLE_DICTIONARY -> lookUp(body);
      default -> throw new UnsupportedPageException("the encoding " + header.getEncoding());
    }
  }

  /**
   * Reads a section of levels, which are in runs that are either repeated or bit-packed, and notes
   * each element whose level is not the top one.
   */
  private void findLevelsBelow(int top, ByteBuffer body) {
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
            note(element);
          }
        }
      } else if (body.get() != top) {
        IntStream.range(element, end).forEach(this::note);
      }
      element = end;
    }
    body.position(after);
  }

  private void note(int element) {
    if (lists == starts.length) {
      starts = Arrays.copyOf(starts, 2 * lists + 16);
    }
    starts[lists++] = element;
  }

  private void lookUp(ByteBuffer body) throws IOException {
    int bits = body.get();
    RunLengthBitPackingHybridDecoder ids =
        new RunLengthBitPackingHybridDecoder(
            bits, new ByteArrayInputStream(unpacked, body.position(), body.remaining()));
    expanded = atLeast(Math.multiplyExact(count, width), expanded);
    for (int k = 0; k < count; k++) {
      System.arraycopy(
          dictionary, Math.multiplyExact(ids.readInt(), width), expanded, k * width, width);
    }
    elements = expanded;
    offset = 0;
  }

  private static int varInt(ByteBuffer body) {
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
