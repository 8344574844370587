package dev.fulcrum.integration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A process that a test starts, with both its outputs in one file. Closing ends it and its
 * children.
 */
final class Command implements AutoCloseable {
  static final Path ROOT = Path.of(System.getProperty("fulcrum.root"));
  static final Path TRIPS = ROOT.resolve("test-data/trips.csv");

  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private final Process process;
  private final Path log;

  private Command(Process process, Path log) {
    this.process = process;
    this.log = log;
  }

  static Command start(Path directory, Map<String, String> environment, List<?> words)
      throws IOException {
    Path log = Files.createTempFile(directory, "process", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(words.stream().map(String::valueOf).toList())
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    builder.environment().put("SPARK_LOCAL_HOSTNAME", "localhost");
    builder.environment().putAll(environment);
    return new Command(builder.start(), log);
  }

  /** A folder that integration/run has installed a tool into. */
  static Path tool(String name) {
    return Path.of(
        requireNonNull(System.getProperty("fulcrum.tools"), "Run this by integration/run"), name);
  }

  /** Waits for the end, and returns all output. */
  String expect(int exit) throws IOException, InterruptedException {
    try (Command running = this) {
      running.awaitEnd();
      assertThat(process.exitValue()).as(output()).isEqualTo(exit);
      return output();
    }
  }

  void awaitEnd() throws IOException, InterruptedException {
    assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).as(output()).isTrue();
  }

  void signal(String name) throws IOException, InterruptedException {
    start(log.getParent(), Map.of(), List.of("bash", "-c", "kill -s " + name + " " + process.pid()))
        .expect(0);
  }

  /** Waits until the output matches, and returns the pattern's first group. */
  String await(String pattern) throws IOException, InterruptedException {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (true) {
      Matcher found = Pattern.compile(pattern, Pattern.DOTALL).matcher(output());
      if (found.find()) {
        return found.group(1);
      }
      assertThat(process.isAlive() && Instant.now().isBefore(deadline)).as(output()).isTrue();
      Thread.sleep(200);
    }
  }

  String output() throws IOException {
    return new String(Files.readAllBytes(log), UTF_8);
  }

  @Override
  public void close() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
  }
}
