package dev.fulcrum.integration;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ctrl-C, and a scheduler's SIGTERM, in the middle of a job. */
class SignalTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource({"INT,130", "TERM,143"})
  void endsWithOnePlainLineAndLeavesNothing(String signal, int exit) throws Exception {
    Path outputs = Files.createDirectory(scratch.resolve("outputs"));
    Path input = Files.createDirectory(scratch.resolve("input"));
    for (int copy = 0; copy < 1_000; copy++) {
      Files.createSymbolicLink(input.resolve(copy + ".csv"), Command.TRIPS);
    }
    // A process that a script started in the background would ignore SIGINT.
    List<?> words =
        List.of(
            "env",
            "--default-signal=INT",
            Command.ROOT.resolve("submit-scripts/fulcrum"),
            "sketch",
            "--input",
            input,
            "--output",
            outputs.resolve("out"));

    try (Command job = Command.start(scratch, Map.of(), words)) {
      job.await("(parts done)");
      job.signal(signal);

      assertThat(
              job.expect(exit).lines().filter(line -> !line.matches("\\[ *\\d+ s].*|Preparing.*")))
          .containsExactly("Stopped by SIG" + signal + " before the job had finished.");
    }
    assertThat(outputs).isEmptyDirectory();
  }
}
