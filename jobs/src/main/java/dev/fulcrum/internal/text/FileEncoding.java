package dev.fulcrum.internal.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.fulcrum.InvalidInputException;
import dev.fulcrum.internal.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** How a file's text is stored: its compression and its encoding. */
final class FileEncoding implements Serializable {
  private static final long serialVersionUID = 1;

  private static final int SNIFFED_BYTES = 1 << 10;

  /** The first bytes of files that are often mistaken for tables. */
  private static final Map<String, String> FOREIGN =
      Map.of(
          "\u00d0\u00cf\u0011\u00e0", "an Excel workbook. Save it as CSV",
          "\u00fd7zXZ", "compressed by xz. Unpack it, or use gzip");

  final Compression compression;
  final boolean isJsonArray;

  /** Null for UTF-8, with Windows-1252 for any cell that is not. */
  private final @Nullable String encoding;

  private FileEncoding(Compression compression, @Nullable Charset encoding, boolean isJsonArray) {
    this.compression = compression;
    this.isJsonArray = isJsonArray;
    this.encoding = encoding == null ? null : encoding.name();
  }

  /** Tells both from the first bytes. A byte-order mark outranks the encoding that was given. */
  static FileEncoding of(Path file, @Nullable Charset given, Configuration hadoop)
      throws IOException {
    String head = new FileEncoding(Compression.NONE, null, false).head(file, hadoop);
    Compression compression = Compression.of(head);
    if (compression != Compression.NONE) {
      head = new FileEncoding(compression, null, false).head(file, hadoop);
    }
    for (Map.Entry<String, String> kind : FOREIGN.entrySet()) {
      if (head.startsWith(kind.getKey())) {
        throw new InvalidInputException(
            "Cannot read " + Storage.display(file) + ": it is " + kind.getValue() + ".");
      }
    }
    Charset marked = byMark(head);
    Charset encoding = marked != null ? marked : given != null ? given : byZeros(head);
    String text =
        encoding == null ? head : new FileEncoding(compression, encoding, false).head(file, hadoop);
    return new FileEncoding(compression, encoding, JsonArrayLines.START.matcher(text).lookingAt());
  }

  /** Whether a reader can start anywhere in the file. */
  boolean isSplittable() {
    return compression == Compression.NONE && !isTranscoded() && !isJsonArray;
  }

  /**
   * The encoding of the bytes that {@link #open} gives, or null if it is to be found cell by cell.
   */
  @Nullable Charset cellCharset() {
    if (encoding == null) {
      return null;
    }
    return isTranscoded() ? UTF_8 : Charset.forName(encoding);
  }

  String encoding() {
    return requireNonNullElse(encoding, UTF_8.name());
  }

  /** The unpacked bytes from a position on, in an encoding whose first 128 characters are ASCII. */
  InputStream open(Path file, long position, Configuration hadoop) throws IOException {
    FSDataInputStream stored = Storage.of(file, hadoop).open(file);
    try {
      if (isSplittable()) {
        stored.seek(position);
        return stored;
      }
      InputStream in = compression.unpack(stored, Storage.display(file));
      if (isTranscoded()) {
        in =
            ReaderInputStream.builder()
                .setReader(new InputStreamReader(in, Charset.forName(encoding()).newDecoder()))
                .setCharset(UTF_8)
                .get();
      }
      in = isJsonArray ? new JsonArrayLines(in) : in;
      in.skipNBytes(position);
      return in;
    } catch (IOException | RuntimeException e) {
      stored.close();
      throw e;
    }
  }

  private boolean isTranscoded() {
    return !encoding().matches("UTF-8|US-ASCII|ISO-8859-\\d+|windows-125\\d");
  }

  private String head(Path file, Configuration hadoop) throws IOException {
    try (InputStream in = open(file, 0, hadoop)) {
      return new String(in.readNBytes(SNIFFED_BYTES), ISO_8859_1);
    }
  }

  private static @Nullable Charset byMark(String head) {
    if (head.startsWith("\u00ff\u00fe")) {
      return head.startsWith("\0\0", 2) ? Charset.forName("UTF-32LE") : StandardCharsets.UTF_16LE;
    }
    if (head.startsWith("\0\0\u00fe\u00ff")) {
      return Charset.forName("UTF-32BE");
    }
    return head.startsWith("\u00fe\u00ff") ? StandardCharsets.UTF_16BE : null;
  }

  /** In UTF-16, every other byte of digits and delimiters is zero. */
  private static @Nullable Charset byZeros(String head) {
    int[] zeros = new int[2];
    IntStream.range(0, head.length()).filter(i -> head.charAt(i) == 0).forEach(i -> zeros[i % 2]++);
    if (Math.abs(zeros[0] - zeros[1]) <= head.length() / 4) {
      return null;
    }
    return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
  }
}
