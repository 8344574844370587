package dev.fulcrum.internal.text;

import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Pattern;

/** Turns one JSON array into JSON Lines, byte for byte: each element gets a line of its own. */
final class JsonArrayLines extends FilterInputStream {
  /** The start of an array of objects, after any byte-order mark. */
  static final Pattern START = Pattern.compile("(\u00ef\u00bb\u00bf)?\\s*\\[\\s*\\{\\s*[\"}]");

  private int depth;
  private boolean isInString;
  private boolean isEscaped;

  JsonArrayLines(InputStream array) {
    super(array);
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    int count = in.read(target, offset, length);
    if (count < 0 && depth > 0) {
      throw new EOFException("The array never closes");
    }
    for (int k = offset; k < offset + count; k++) {
      target[k] = convert(target[k]);
    }
    return count;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  /** What is skipped must be read, for the brackets in it. */
  @Override
  public long skip(long count) throws IOException {
    return Math.max(0, read(new byte[(int) Math.min(count, 1 << 13)]));
  }

  private byte convert(byte next) {
    if (isInString) {
      isInString = isEscaped || next != '"';
      isEscaped = !isEscaped && next == '\\';
      return next;
    }
    isInString = next == '"';
    return switch (next) {
      case '[', '{' -> depth++ == 0 ? (byte) ' ' : next;
      case ']', '}' -> --depth == 0 ? (byte) '\n' : next;
      case ',' -> depth == 1 ? (byte) '\n' : next;
      case '\n', '\r' -> ' ';
      default -> next;
    };
  }
}
