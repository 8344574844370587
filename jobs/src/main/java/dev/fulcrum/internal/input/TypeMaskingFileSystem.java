package dev.fulcrum.internal.input;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;
import org.jspecify.annotations.Nullable;

/**
 * A read-only view of a file system in which Parquet files declare no type that Spark refuses. Such
 * a column then comes as the ints or bytes that it is stored in. It is put in place by the options
 * of one read, so paths stay as they are.
 */
public final class TypeMaskingFileSystem extends FileSystem {
  /** In lower case, as Spark passes on the options of a read. */
  private static final String REAL_CLASS = "fulcrum.real-file-system.";

  private @Nullable FileSystem real;

  /** The options by which Spark reads through this view. */
  static Map<String, String> options(List<FileStatus> roots, Configuration hadoop)
      throws IOException {
    Map<String, String> options = new HashMap<>();
    for (FileStatus root : roots) {
      String scheme = root.getPath().toUri().getScheme();
      options.put(REAL_CLASS + scheme, getFileSystemClass(scheme, hadoop).getName());
      options.put("fs." + scheme + ".impl", TypeMaskingFileSystem.class.getName());
      options.put("fs." + scheme + ".impl.disable.cache", "true");
    }
    return options;
  }

  @Override
  public void initialize(URI uri, Configuration hadoop) throws IOException {
    super.initialize(uri, hadoop);
    Configuration own = new Configuration(hadoop);
    own.set("fs." + uri.getScheme() + ".impl", hadoop.get(REAL_CLASS + uri.getScheme()));
    own.unset("fs." + uri.getScheme() + ".impl.disable.cache");
    real = get(uri, own);
  }

  @Override
  public FSDataInputStream open(Path file, int bufferSize) throws IOException {
    long size = getFileStatus(file).getLen();
    FSDataInputStream in = real().open(file, bufferSize);
    try {
      Optional<ParquetFooter> footer = ParquetFooter.read(in, size);
      return footer.isEmpty()
          ? in
          : new FSDataInputStream(new Overlay(in, footer.get().start(), footer.get().hideTypes()));
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  @Override
  public URI getUri() {
    return real().getUri();
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    return real().getFileStatus(path);
  }

  @Override
  public FileStatus[] listStatus(Path path) throws IOException {
    return real().listStatus(path);
  }

  @Override
  public BlockLocation[] getFileBlockLocations(FileStatus file, long start, long length)
      throws IOException {
    return real().getFileBlockLocations(file, start, length);
  }

  @Override
  public Path getWorkingDirectory() {
    return real().getWorkingDirectory();
  }

  @Override
  public void setWorkingDirectory(Path folder) {
    throw readOnly();
  }

  @Override
  public FSDataOutputStream create(
      Path file,
      FsPermission permission,
      boolean overwrite,
      int bufferSize,
      short replication,
      long blockSize,
      Progressable progress) {
    throw readOnly();
  }

  @Override
  public FSDataOutputStream append(Path file, int bufferSize, Progressable progress) {
    throw readOnly();
  }

  @Override
  public boolean rename(Path from, Path to) {
    throw readOnly();
  }

  @Override
  public boolean delete(Path path, boolean recursive) {
    throw readOnly();
  }

  @Override
  public boolean mkdirs(Path path, FsPermission permission) {
    throw readOnly();
  }

  private FileSystem real() {
    return requireNonNull(real);
  }

  private static UnsupportedOperationException readOnly() {
    return new UnsupportedOperationException("This view of the input is read-only");
  }

  /** A stream in which one range of bytes has been replaced. */
  private static final class Overlay extends FSInputStream {
    private final FSDataInputStream in;
    private final long start;
    private final byte[] replacement;

    Overlay(FSDataInputStream in, long start, byte[] replacement) {
      this.in = in;
      this.start = start;
      this.replacement = replacement;
    }

    @Override
    public int read() throws IOException {
      long index = in.getPos() - start;
      int stored = in.read();
      return index >= 0 && index < replacement.length ? replacement[(int) index] & 0xff : stored;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      long position = in.getPos();
      int count = in.read(target, offset, length);
      long from = Math.max(position, start);
      long to = Math.min(position + count, start + replacement.length);
      if (from < to) {
        System.arraycopy(
            replacement,
            (int) (from - start),
            target,
            offset + (int) (from - position),
            (int) (to - from));
      }
      return count;
    }

    @Override
    public void seek(long position) throws IOException {
      in.seek(position);
    }

    @Override
    public long getPos() throws IOException {
      return in.getPos();
    }

    @Override
    public boolean seekToNewSource(long position) {
      return false;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
