package dev.fulcrum.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;

/**
 * A Parquet file's footer in its stored form. Parquet's own reader cannot be asked, for the one in
 * Spark 3.5 fails on the whole file if it does not know a column's type.
 *
 * @param start where the footer begins in the file
 */
record ParquetFooter(FileMetaData metadata, long start, int length) {
  /** After the footer come its length and the magic word. */
  private static final int TAIL_BYTES = 8;

  /** What a leaf holds, as far as Spark needs help with it. */
  enum LeafType {
    ORDINARY,
    INSTANT_NANOS,
    LOCAL_NANOS,
    TIME_MILLIS,
    TIME_MICROS,
    TIME_NANOS,
    UUID,
    FLOAT16,
    UNKNOWN;

    /** Whether Spark refuses a file that declares this. */
    boolean mustBeHidden() {
      return this != ORDINARY && this != INSTANT_NANOS && this != LOCAL_NANOS;
    }
  }

  /** Empty unless the file ends as a plain Parquet file does. */
  static Optional<ParquetFooter> read(FSDataInputStream in, long size) throws IOException {
    if (size < TAIL_BYTES) {
      return Optional.empty();
    }
    ByteBuffer tail = ByteBuffer.allocate(TAIL_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    in.readFully(size - TAIL_BYTES, tail.array());
    int length = tail.getInt();
    long start = size - TAIL_BYTES - length;
    if (!ISO_8859_1.decode(tail).toString().equals("PAR1") || length <= 0 || start < 0) {
      return Optional.empty();
    }
    byte[] stored = new byte[length];
    in.readFully(start, stored);
    return Optional.of(
        new ParquetFooter(Util.readFileMetaData(new ByteArrayInputStream(stored)), start, length));
  }

  /** For each column that has one, the kind of its first leaf that is not ordinary. */
  Map<String, LeafType> unusualColumns() {
    Map<String, LeafType> kinds = new LinkedHashMap<>();
    String column = "";
    int left = 0;
    for (SchemaElement element : metadata.getSchema().subList(1, metadata.getSchemaSize())) {
      if (left == 0) {
        column = element.getName();
        left = 1;
      }
      left += element.getNum_children() - 1;
      if (kindOf(element) != LeafType.ORDINARY) {
        kinds.putIfAbsent(column, kindOf(element));
      }
    }
    return kinds;
  }

  /** For each column that is encoded as BYTE_STREAM_SPLIT, whether it holds floating point. */
  Map<String, Boolean> byteStreamSplitColumns() {
    Map<String, Boolean> columns = new LinkedHashMap<>();
    metadata.getRow_groups().stream()
        .flatMap(group -> group.getColumns().stream())
        .map(chunk -> chunk.getMeta_data())
        .filter(chunk -> chunk != null && chunk.getEncodings().contains(Encoding.BYTE_STREAM_SPLIT))
        .forEach(
            chunk ->
                columns.merge(
                    chunk.getPath_in_schema().get(0),
                    chunk.getType() == Type.DOUBLE || chunk.getType() == Type.FLOAT,
                    Boolean::logicalAnd));
    return columns;
  }

  /** What is the same in files that Spark reads with one schema. */
  List<Object> layout() {
    return Arrays.asList(metadata.getSchema(), metadata.getKey_value_metadata());
  }

  /** The columns that pandas made of a DataFrame's index. */
  List<String> indexColumns() throws IOException {
    List<String> names = new ArrayList<>();
    for (int k = 0; k < metadata.getKey_value_metadataSize(); k++) {
      var pair = metadata.getKey_value_metadata().get(k);
      if (pair.getKey().equals("pandas")) {
        // An index that only counts is described there, and is no column.
        JsonMapper.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build()
            .readTree(pair.getValue())
            .path("index_columns")
            .forEach(index -> Optional.ofNullable(index.textValue()).ifPresent(names::add));
      }
    }
    return names;
  }

  /**
   * Makes the types that Spark refuses plain ints and bytes, and gives a footer of the same length.
   */
  byte[] hideTypes() throws IOException {

    for (SchemaElement element : metadata.getSchema()) {
      if (kindOf(element).mustBeHidden()) {
        element.unsetLogicalType();
        element.unsetConverted_type();
      }
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Util.writeFileMetaData(metadata, out);
    return Arrays.copyOf(out.toByteArray(), length);
  }

  private static LeafType kindOf(SchemaElement leaf) {
    LogicalType type = leaf.getLogicalType();
    if (type == null) {
      ConvertedType old = leaf.getConverted_type();
      return old == ConvertedType.TIME_MILLIS
          ? LeafType.TIME_MILLIS
          : old == ConvertedType.TIME_MICROS
              ? LeafType.TIME_MICROS
              : old == ConvertedType.INTERVAL ? LeafType.UNKNOWN : LeafType.ORDINARY;
    }
    if (type.isSetTIME()) {
      TimeUnit unit = type.getTIME().getUnit();
      return unit.isSetMILLIS()
          ? LeafType.TIME_MILLIS
          : unit.isSetMICROS() ? LeafType.TIME_MICROS : LeafType.TIME_NANOS;
    }
    if (type.isSetTIMESTAMP() && type.getTIMESTAMP().getUnit().isSetNANOS()) {
      return type.getTIMESTAMP().isIsAdjustedToUTC()
          ? LeafType.INSTANT_NANOS
          : LeafType.LOCAL_NANOS;
    }
    if (type.isSetUUID()) {
      return LeafType.UUID;
    }
    // Parquet 1.13 has no name for float16, which is the only type of two bytes.
    boolean isUnnamed = type.getSetField() == null;
    if (isUnnamed ? leaf.getType_length() == 2 : type.getSetField().name().equals("FLOAT16")) {
      return LeafType.FLOAT16;
    }
    return isUnnamed ? LeafType.UNKNOWN : LeafType.ORDINARY;
  }
}
