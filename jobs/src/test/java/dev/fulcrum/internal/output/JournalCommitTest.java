package dev.fulcrum.internal.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fulcrum.internal.LocalFiles;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The protocol for stores without atomic renames. The storage suite runs it through S3A. */
class JournalCommitTest {
  private static final List<String> FILES = List.of("a", "parts/part-0", "parts/part-1");

  @TempDir Path scratch;
  private final Configuration hadoop = new Configuration();

  /** Renames as S3A does, by copying each file, and fails every change from some count on. */
  public static final class Store extends FilterFileSystem {
    static final AtomicInteger CHANGES_LEFT = new AtomicInteger();

    public Store() {
      super(
          new LocalFiles() {
            @Override
            public URI getUri() {
              return URI.create("store:///");
            }
          });
    }

    @Override
    public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to)
        throws IOException {
      if (exists(to)) {
        return false;
      }
      if (getFileStatus(from).isFile()) {
        change();
        Files.createDirectories(local(to).getParent());
        Files.copy(local(from), local(to));
      } else {
        for (FileStatus entry : listStatus(from)) {
          rename(entry.getPath(), new org.apache.hadoop.fs.Path(to, entry.getPath().getName()));
        }
      }
      return delete(from, true);
    }

    @Override
    public boolean delete(org.apache.hadoop.fs.Path path, boolean recursive) throws IOException {
      change();
      return super.delete(path, recursive);
    }

    @Override
    public FSDataOutputStream create(
        org.apache.hadoop.fs.Path file,
        FsPermission permission,
        boolean overwrite,
        int bufferSize,
        short replication,
        long blockSize,
        Progressable progress)
        throws IOException {
      change();
      return super.create(
          file, permission, overwrite, bufferSize, replication, blockSize, progress);
    }

    private static Path local(org.apache.hadoop.fs.Path path) {
      return Path.of(path.toUri().getPath());
    }

    private static void change() throws IOException {
      if (CHANGES_LEFT.getAndDecrement() <= 0) {
        throw new IOException("Access denied");
      }
    }
  }

  @BeforeEach
  void useTheStore() {
    hadoop.setClass("fs.store.impl", Store.class, FileSystem.class);
    hadoop.setBoolean("fs.store.impl.disable.cache", true);
    Store.CHANGES_LEFT.set(Integer.MAX_VALUE);
  }

  @Test
  void theNextRunFindsOrRestoresAWholeResultWhereverARunDies() throws IOException {
    hadoop.setLong(Lease.EXPIRY_MILLIS, 120);
    Set<String> outcomes = new HashSet<>();
    for (int changes = 0; changes < 32; changes++) {
      Path output = scratch.resolve(changes + "/out");
      write(output, "old", Integer.MAX_VALUE);
      try {
        write(output, "new", changes);
      } catch (IOException e) {
        assertThat(e).hasMessageContaining("is kept in");
      }
      Store.CHANGES_LEFT.set(Integer.MAX_VALUE);

      boolean isMarked = Files.exists(output.resolve("_SUCCESS"));
      if (!isMarked) {
        assertThatThrownBy(() -> new OutputFolder("store:" + output, false, hadoop))
            .hasMessageContaining("already holds something");
      }
      outcomes.add((isMarked ? "found " : "restored ") + content(output));
    }
    assertThat(outcomes).containsExactlyInAnyOrder("found old", "restored new", "found new");
  }

  @Test
  void racingRunsTakeTurns() throws IOException {
    Path output = scratch.resolve("out");
    List<OutputFolder> runs = new ArrayList<>();
    for (int run = 0; run < 8; run++) {
      runs.add(start(output, "run " + run));
    }

    runs.parallelStream()
        .forEach(run -> assertThatCode(() -> run.commit(true)).doesNotThrowAnyException());

    assertThat(content(output)).startsWith("run ");
    assertThat(scratch.toFile().list()).containsExactly("out");
  }

  private void write(Path output, String content, int changes) throws IOException {
    try (OutputFolder folder = start(output, content)) {
      Store.CHANGES_LEFT.set(changes);
      folder.commit(true);
    }
  }

  private OutputFolder start(Path output, String content) throws IOException {
    OutputFolder folder = new OutputFolder("store:" + output, true, hadoop);
    for (String name : FILES) {
      folder.write(name, content.getBytes(UTF_8));
    }
    folder.write("only " + content, new byte[0]);
    new Report("sketch", 1).write(folder, "report.html");
    return folder;
  }

  private static String content(Path output) throws IOException {
    String content = Files.readString(output.resolve("a"));
    assertThat(output.toFile().list())
        .containsExactlyInAnyOrder("a", "parts", "only " + content, "report.json", "_SUCCESS");
    FILES.forEach(name -> assertThat(output.resolve(name)).hasContent(content));
    return content;
  }
}
