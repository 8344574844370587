package dev.fulcrum.internal.text;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.fulcrum.InvalidInputException;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;

/** The ways in which a text file may be compressed, each known by its first bytes. */
enum Compression {
  GZIP("\u001f\u008b"),
  BZIP2("BZh[1-9]1AY"),
  ZSTD("\\(\u00b5/\u00fd"),
  ZIP("PK\u0003\u0004"),
  NONE("");

  private static final int BUFFER_BYTES = 1 << 16;
  private static final Pattern WORKBOOK_PART =
      Pattern.compile("\\[Content_Types].xml|mimetype|(_rels|docProps|xl)/.*");

  private final Pattern magic;

  Compression(String magic) {
    this.magic = Pattern.compile(magic);
  }

  static Compression of(String head) {
    return Arrays.stream(values())
        .filter(kind -> kind.magic.matcher(head).lookingAt())
        .findFirst()
        .orElseThrow();
  }

  /** The unpacked bytes. Damage shows as a {@link ZipException}, whatever the codec. */
  InputStream unpack(InputStream stored, String name) throws IOException {
    Watched source = new Watched(stored);
    InputStream buffered = new BufferedInputStream(source, BUFFER_BYTES);
    try {
      InputStream unpacked =
          switch (this) {
            case GZIP -> new GZIPInputStream(buffered, BUFFER_BYTES);
            case BZIP2 -> new BZip2CompressorInputStream(buffered, true);
            case ZSTD -> new ZstdInputStreamNoFinalizer(buffered);
            case ZIP ->
                new OnlyEntry(new ZipArchiveInputStream(buffered, "UTF-8", true, true), name);
            case NONE -> buffered;
          };
      return new FilterInputStream(unpacked) {
        @Override
        public int read(byte[] target, int offset, int length) throws IOException {
          try {
            return in.read(target, offset, length);
          } catch (IOException e) {
            throw source.blame(e);
          }
        }
      };
    } catch (IOException e) {
      throw source.blame(e);
    }
  }

  /** Tells a failure of the store, which may pass, from one of the codec. */
  private static final class Watched extends FilterInputStream {
    private boolean hasFailed;

    Watched(InputStream stored) {
      super(stored);
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      hasFailed = true;
      int count = in.read(target, offset, length);
      hasFailed = false;
      return count;
    }

    IOException blame(IOException failure) {
      return hasFailed
          ? failure
          : (IOException) new ZipException(failure.getMessage()).initCause(failure);
    }
  }

  /** The one file in a zip archive. */
  private static final class OnlyEntry extends FilterInputStream {
    private final ZipArchiveInputStream archive;
    private final String name;

    OnlyEntry(ZipArchiveInputStream archive, String name) throws IOException {
      super(archive);
      this.archive = archive;
      this.name = name;
      String first =
          nextFile()
              .orElseThrow(
                  () ->
                      refusal("an empty or damaged zip archive or Excel workbook. Copy it again"));
      if (WORKBOOK_PART.matcher(first).matches()) {
        throw refusal("a workbook of Excel or the like. Save its sheet as CSV");
      }
      if (first.endsWith(".npy")) {
        throw refusal(
            "an .npz archive of NumPy's. Save a sparse matrix by scipy.io.mmwrite, and an array by numpy.savetxt");
      }
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      int count = archive.read(target, offset, length);
      if (count < 0 && nextFile().isPresent()) {
        throw refusal("a zip archive of several files. Unpack it, and name the one to read");
      }
      return count;
    }

    /** Passes over folders, and what macOS adds. */
    private Optional<String> nextFile() throws IOException {
      for (var entry = archive.getNextEntry(); entry != null; entry = archive.getNextEntry()) {
        if (!entry.isDirectory() && !entry.getName().matches("__MACOSX/.*|(.*/)?\\.DS_Store")) {
          return Optional.of(entry.getName());
        }
      }
      return Optional.empty();
    }

    private InvalidInputException refusal(String what) {
      return new InvalidInputException("Cannot read " + name + ": it is " + what + ".");
    }
  }
}
