package dev.fulcrum.internal.store;

import dev.fulcrum.internal.Float16;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a binary file stores its numbers, in NumPy's terms.
 *
 * @param kind i or u for integers, f for reals, c for real and imaginary parts in turn
 * @param bytes of one number, or of one part
 */
public record SampleType(char kind, int bytes, ByteOrder order) {
  private static final Pattern NAME = Pattern.compile("(int|uint|float|complex)(\\d{1,3})");
  private static final Pattern CODE = Pattern.compile("([<>|=]?)([biufc])(\\d{1,2})");

  /** The extensions that say what a bare file holds, by the bits of a number. */
  private static final Pattern EXTENSION =
      Pattern.compile("(?is).*\\.(?:([siuf])(8|16|32|64)|c(64|128)|cf(32|64))");

  /** Reads a name such as float32, or a code such as &gt;i2, whose own byte order comes first. */
  public static Optional<SampleType> parse(String text, ByteOrder order) {
    Matcher name = NAME.matcher(text);
    Matcher code = CODE.matcher(text);
    if (name.matches()) {
      return of(name.group(1).charAt(0), Integer.parseInt(name.group(2)), order);
    }
    return code.matches()
        ? of(
            code.group(2).replace('b', 'u').charAt(0),
            Byte.SIZE * Integer.parseInt(code.group(3)),
            code.group(1).equals(">")
                ? ByteOrder.BIG_ENDIAN
                : code.group(1).equals("<") ? ByteOrder.LITTLE_ENDIAN : order)
        : Optional.empty();
  }

  public static Optional<SampleType> ofExtension(String file, ByteOrder order) {
    Matcher parts = EXTENSION.matcher(file.toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      return Optional.empty();
    }
    return parts.group(1) != null
        ? of(parts.group(1).replace('s', 'i').charAt(0), Integer.parseInt(parts.group(2)), order)
        : of(
            'c',
            parts.group(3) != null
                ? Integer.parseInt(parts.group(3))
                : 2 * Integer.parseInt(parts.group(4)),
            order);
  }

  private static Optional<SampleType> of(char kind, int bits, ByteOrder order) {
    int partBits = kind == 'c' ? bits / 2 : bits;
    return Optional.of(new SampleType(kind, partBits / Byte.SIZE, order))
        .filter(
            type -> List.of(kind == 'i' || kind == 'u' ? 8 : 16, 16, 32, 64).contains(partBits));
  }

  /** The number at a position of a buffer that has this byte order. */
  double get(ByteBuffer buffer, int position) {
    if (kind == 'f' || kind == 'c') {
      return bytes == Double.BYTES
          ? buffer.getDouble(position)
          : bytes == Float.BYTES
              ? buffer.getFloat(position)
              : Float16.value(buffer.getShort(position));
    }
    double value = 0;
    for (int k = 0; k < bytes; k++) {
      byte next = buffer.get(position + (order.equals(ByteOrder.BIG_ENDIAN) ? k : bytes - 1 - k));
      value = 256 * value + (k == 0 && kind == 'i' ? next : next & 0xff);
    }
    return value;
  }

  @Override
  public String toString() {
    return switch (kind) {
          case 'i' -> "int";
          case 'u' -> "uint";
          case 'f' -> "float";
          default -> "complex";
        }
        + Byte.SIZE * bytes * (kind == 'c' ? 2 : 1);
  }
}
