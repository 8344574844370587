package dev.fulcrum.internal.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.LocalFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputFolderTest {
  @TempDir Path scratch;

  private final Configuration hadoop = new Configuration();

  /**
   * Local files on which every change fails from some count on, as if the process had died or the
   * disk had filled.
   */
  public static final class Failing extends LocalFiles {
    static int changesLeft;

    @Override
    public URI getUri() {
      return URI.create("failing:///");
    }

    @Override
    public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to)
        throws IOException {
      return change() && super.rename(from, to);
    }

    @Override
    public boolean delete(org.apache.hadoop.fs.Path path, boolean recursive) throws IOException {
      return change() && super.delete(path, recursive);
    }

    @Override
    public boolean mkdirs(org.apache.hadoop.fs.Path path) throws IOException {
      return change() && super.mkdirs(path);
    }

    private static boolean change() throws IOException {
      if (changesLeft-- <= 0) {
        throw new IOException("No space left on device");
      }
      return true;
    }
  }

  @Test
  void holdsAWholeResultOrRegainsOneWhereverARunDies() throws IOException {
    hadoop.setClass("fs.failing.impl", Failing.class, FileSystem.class);
    Set<String> outcomes = new HashSet<>();
    for (int changes = 0; changes < 25; changes++) {
      Path output = scratch.resolve(changes + "/out");
      write(output.toString(), "old");
      Failing.changesLeft = changes;
      try {
        write("failing:" + output, "new");
      } catch (IOException e) {
        outcomes.add("failed");
      }
      if (!Files.exists(output)) {
        outcomes.add("between the renames");
        assertThatThrownBy(() -> new OutputFolder(output.toString(), false, hadoop))
            .hasMessageContaining("already holds something");
      }
      outcomes.add(content(output));
    }
    assertThat(outcomes).containsExactlyInAnyOrder("failed", "old", "between the renames", "new");
  }

  @Test
  void theSecondOfTwoRunsIsRefusedOrReplacesTheFirstWhole() throws IOException {
    String output = scratch.resolve("out").toString();
    try (OutputFolder polite = start(output, false, "polite");
        OutputFolder last = start(output, true, "last")) {
      write(output, "first");
      assertThatThrownBy(() -> polite.commit(true)).isInstanceOf(InvalidOptionException.class);
      assertThat(content(Path.of(output))).isEqualTo("first");
      last.commit(true);
    }
    assertThat(content(Path.of(output))).isEqualTo("last");
    assertThat(scratch.toFile().list()).containsExactly("out");
  }

  @Test
  void racingRunsNeverMix() throws IOException {
    String output = scratch.resolve("out").toString();
    long committed =
        IntStream.range(0, 60)
            .parallel()
            .filter(
                run -> {
                  try {
                    write(output, "run " + run);
                    return true;
                  } catch (IOException | InvalidOptionException e) {
                    return false;
                  }
                })
            .count();
    assertThat(committed).isGreaterThan(30);
    assertThat(content(Path.of(output))).startsWith("run ");
  }

  @Test
  void replacesNothingThatFulcrumDidNotWriteOrThatIsBeingRead() throws IOException {
    Path output = scratch.resolve("out");
    write(output.toString(), "old");
    Path link = Files.createSymbolicLink(scratch.resolve("link"), output);
    try (OutputFolder folder = new OutputFolder(output.toString(), true, hadoop)) {
      assertThatThrownBy(() -> folder.requireApartFrom(new org.apache.hadoop.fs.Path(link + "/a")))
          .hasMessageContaining("holds the input");
      assertThatThrownBy(
              () -> folder.requireApartFrom(new org.apache.hadoop.fs.Path(scratch.toString())))
          .hasMessageContaining("inside the input");
    }
    write(link.toString(), "through the link");
    assertThat(link).isSymbolicLink();

    Files.writeString(output.resolve("notes.txt"), "mine");
    assertThatThrownBy(() -> write(output.toString(), "new"))
        .hasMessageContaining("did not write notes.txt");
    assertThatThrownBy(() -> write(output + "/notes.txt", "new"))
        .hasMessageContaining("it is a file");
    Files.writeString(scratch.resolve("report.json"), "{\"title\": \"mine\"}");
    assertThatThrownBy(() -> write(scratch.toString(), "new"))
        .hasMessageContaining("did not write");
    assertThat(output.resolve("a")).hasContent("through the link");
  }

  private void write(String output, String content) throws IOException {
    try (OutputFolder folder = start(output, true, content)) {
      folder.commit(true);
    }
  }

  private OutputFolder start(String output, boolean overwrite, String content) throws IOException {
    OutputFolder folder = new OutputFolder(output, overwrite, hadoop);
    for (String name : List.of("a", "b")) {
      try (OutputStream out = folder.files().create(folder.resolve(name))) {
        out.write(content.getBytes(UTF_8));
      }
    }
    new Report("sketch", 1).write(folder, "report.html");
    return folder;
  }

  private static String content(Path output) throws IOException {
    assertThat(output.toFile().list())
        .containsExactlyInAnyOrder("a", "b", "report.json", "_SUCCESS");
    assertThat(output.resolve("b")).hasSameBinaryContentAs(output.resolve("a"));
    return Files.readString(output.resolve("a"));
  }
}
