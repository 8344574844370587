package dev.fulcrum.internal.text;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import dev.fulcrum.internal.Text;

/** Recognizes and reads decimal numbers in bytes. */
public final class Numbers {

  /** What a cell looks like. */
  public enum NumberForm {
    /** An integer that a long holds and prints back as it came. */
    INTEGER,
    /** Digits that start with a zero or a plus, as a postal code or a telephone number may. */
    PADDED_INTEGER,
    /** An integer of 19 to 38 digits. */
    LONG_INTEGER,
    REAL,
    NOT_A_NUMBER;

    public boolean fitsLong() {
      return this == INTEGER || this == PADDED_INTEGER;
    }
  }

  private static final int LONG_DIGITS = 18;
  private static final int DECIMAL_DIGITS = 38;

  private Numbers() {}

  static NumberForm shape(byte[] bytes, int start, int length) {
    int end = start + length;
    int first = afterSign(bytes, start, end);
    int i = afterDigits(bytes, first, end);
    int digits = i - first;
    if (i == end && digits > 0 && digits <= DECIMAL_DIGITS) {
      if (digits > LONG_DIGITS) {
        return NumberForm.LONG_INTEGER;
      }
      return bytes[start] == '+' || (bytes[first] == '0' && length > 1)
          ? NumberForm.PADDED_INTEGER
          : NumberForm.INTEGER;
    }
    if (i < end && bytes[i] == '.') {
      int fraction = i + 1;
      i = afterDigits(bytes, fraction, end);
      digits += i - fraction;
    }
    if (i < end && (bytes[i] == 'e' || bytes[i] == 'E')) {
      int exponent = afterSign(bytes, i + 1, end);
      i = afterDigits(bytes, exponent, end);
      digits = i > exponent ? digits : 0;
    }
    return i == end && digits > 0 ? NumberForm.REAL : NumberForm.NOT_A_NUMBER;
  }

  /** Reads any number, correctly rounded. */
  static double toDouble(byte[] bytes, int start, int length) {
    return JavaDoubleParser.parseDouble(bytes, start, length);
  }

  /** Reads an integer of at most 18 digits. */
  static long toLong(byte[] bytes, int start, int length) {
    long value = 0;
    for (int i = afterSign(bytes, start, start + length); i < start + length; i++) {
      value = 10 * value + (bytes[i] - '0');
    }
    return bytes[start] == '-' ? -value : value;
  }

  /** Reads a whole number that is not negative, or throws {@link BadRecord}. */
  public static long count(Cell cell) {
    if (!cell.shape().fitsLong() || cell.at(0) == '-') {
      throw new BadRecord(
          Text.quote(cell.text()) + " is not a whole number of at most 18 digits. Correct it.");
    }
    return cell.toLong();
  }

  /** Reads a number from 1 to the size that the file has declared, or throws {@link BadRecord}. */
  public static long index(Cell cell, long size, String what) {
    long index = count(cell);
    if (index < 1 || index > size) {
      throw new BadRecord(
          Text.format(
              "%s %,d is not between 1 and the %,d that the file declares. Correct one of them.",
              what, index, size));
    }
    return index;
  }

  private static int afterSign(byte[] bytes, int i, int end) {
    return i < end && (bytes[i] == '-' || bytes[i] == '+') ? i + 1 : i;
  }

  private static int afterDigits(byte[] bytes, int from, int end) {
    int i = from;
    while (i < end && bytes[i] >= '0' && bytes[i] <= '9') {
      i++;
    }
    return i;
  }
}
