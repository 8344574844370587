package dev.fulcrum.recovery;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.fulcrum.internal.Float16;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Reads the tensors of a safetensors file: 8 bytes of the header's length, a JSON header, and the
 * numbers.
 */
final class Safetensors {
  static final int MAX_BYTES = 1 << 30;

  private final ByteBuffer data;
  private final JsonNode header;

  /**
   * An IllegalArgumentException says what is wrong with the file, here and in the other methods.
   */
  Safetensors(byte[] bytes) {
    ByteBuffer all = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    long length = bytes.length < Long.BYTES ? -1 : all.getLong();
    require(
        length >= 2 && length <= all.remaining() && bytes[Long.BYTES] == '{',
        "it is not a safetensors file");
    try {
      header = new ObjectMapper().readTree(bytes, Long.BYTES, (int) length);
    } catch (IOException e) {
      throw new IllegalArgumentException("its header is not JSON", e);
    }
    data = all.position(Long.BYTES + (int) length).slice().order(ByteOrder.LITTLE_ENDIAN);
  }

  List<String> names() {
    List<String> names = new ArrayList<>();
    header.fieldNames().forEachRemaining(names::add);
    names.remove("__metadata__");
    return names;
  }

  Optional<String> metadata(String key) {
    return Optional.ofNullable(header.path("__metadata__").path(key).textValue());
  }

  /** A tensor of one dimension, as a column, or of two. */
  DenseMatrix tensor(String name, int dimensions) {
    JsonNode entry = header.path(name);
    JsonNode shape = entry.path("shape");
    require(
        shape.isArray() && shape.size() == dimensions,
        Text.quote(name)
            + " is not a dense layer's: it should have "
            + Text.count(dimensions, "dimension"));
    String type = entry.path("dtype").asText();
    int width = Map.of("F64", 8, "F32", 4, "F16", 2, "BF16", 2).getOrDefault(type, 0);
    require(
        width > 0,
        Text.quote(name) + " has the type " + Text.quote(type) + ", and not F64, F32, F16 or BF16");
    long rows = shape.path(0).asLong();
    long columns = shape.path(1).asLong(1);
    long start = entry.path("data_offsets").path(0).asLong(-1);
    long end = entry.path("data_offsets").path(1).asLong(-1);
    require(
        rows > 0
            && columns > 0
            && start >= 0
            && end <= data.limit()
            && (double) rows * (double) columns * width == (double) (end - start),
        Text.quote(name) + " does not match its shape, or the file is cut short");
    double[] values =
        Loops.vector((int) (rows * columns), k -> number(type, (int) start + k * width));
    require(
        Arrays.stream(values).allMatch(Double::isFinite),
        Text.quote(name) + " holds NaN or infinity");
    return DenseMatrix.wrap(values, (int) rows, (int) columns);
  }

  static void require(boolean isRight, String problem) {
    if (!isRight) {
      throw new IllegalArgumentException(problem);
    }
  }

  private double number(String type, int position) {
    return switch (type) {
      case "F64" -> data.getDouble(position);
      case "F32" -> data.getFloat(position);
      case "BF16" -> Float.intBitsToFloat(data.getShort(position) << Short.SIZE);
      default -> Float16.value(data.getShort(position));
    };
  }
}
