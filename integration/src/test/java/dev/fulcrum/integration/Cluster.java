package dev.fulcrum.integration;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.spi.ToolProvider;

/** A standalone master, and worker processes that may come and go. */
final class Cluster implements AutoCloseable {
  final String url;
  private final Installation spark;
  private final Path scratch;
  private final Command master;
  private final Deque<Command> workers = new ArrayDeque<>();
  private int joined;

  Cluster(Installation spark, Path scratch) throws Exception {
    this.spark = spark;
    this.scratch = scratch;
    master = spark.daemon("master.Master");
    try {
      url = master.await("Starting Spark master at (spark://[\\d.:]+)");
    } catch (Exception | AssertionError e) {
      close();
      throw e;
    }
  }

  void addWorkers(int count, int cores, String memory) throws Exception {
    for (int worker = 0; worker < count; worker++) {
      workers.add(
          spark.daemon(
              "worker.Worker",
              "--cores",
              cores,
              "--memory",
              memory,
              "--work-dir",
              Files.createTempDirectory(scratch, "worker"),
              url));
    }
    joined += count;
    master.await("(Registering worker.*){" + joined + "}");
  }

  /** Kills the oldest worker, with its executors. */
  void loseWorker() {
    workers.remove().close();
  }

  /** A jar of the tests' own classes, for the executors. */
  static Path harness(Path scratch) {
    Path jar = scratch.resolve("harness.jar");
    String classes = Command.ROOT + "/integration/target/test-classes";
    assertThat(
            ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(System.out, System.err, "cf", jar.toString(), "-C", classes, "dev"))
        .isZero();
    return jar;
  }

  @Override
  public void close() {
    workers.forEach(Command::close);
    master.close();
  }
}
