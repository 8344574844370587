package dev.fulcrum.integration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fulcrum.cli.Main;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Jobs on Parquet, with the shipped settings, while one worker joins and another is killed. */
class ElasticTest {
  private static final List<String> JOBS =
      List.of(
          "sketch --label y",
          "regress --label y",
          "sparsify --src u --dst v --unweighted --edges 8000");

  @TempDir static Path scratch;
  private static Path harness;

  @BeforeAll
  static void runInLocalMode() {
    harness = Cluster.harness(scratch);
    // Small files, which Spark packs into partitions by the cores that it has.
    Outputs.spark()
        .range(0, 60_000, 1, 12)
        .selectExpr(
            "pmod(hash(id), 400) as u",
            "pmod(hash(id, 1), 400) as v",
            "array(sin(id), tan(id)) as x",
            "array('a', 'b')[id % 2] as zone",
            "date '2020-01-01' as unused",
            "3 * sin(id) + cos(id * id) as y")
        .write()
        .parquet(scratch.resolve("table").toString());
    JOBS.forEach(job -> Main.main(arguments(job, scratch.resolve("local")).toArray(String[]::new)));
  }

  @ParameterizedTest
  @CsvSource({"spark-3.5,false", "spark-4,true"})
  void givesWhatLocalModeGives(String version, boolean isDynamic) throws Exception {
    Installation spark = new Installation(version, scratch);
    spark.environment.put("FULCRUM_JAR", spark.jar.toString());
    try (Cluster cluster = new Cluster(spark, scratch)) {
      cluster.addWorkers(1, 4, "4g");
      for (String job : JOBS) {
        Path gates = Files.createTempDirectory(scratch, "gates");
        spark.environment.put("FULCRUM_SPARK_OPTIONS", options(gates, isDynamic));
        List<String> arguments = new ArrayList<>(List.of(cluster.url));
        arguments.addAll(arguments(job, scratch.resolve(version)));

        try (Command run =
            spark.run(Command.ROOT.resolve("submit-scripts/standalone"), arguments.toArray())) {
          Gates.await(gates.resolve("at first"));
          cluster.addWorkers(1, 4, "4g");
          // Dynamic allocation asks for no second executor until tasks wait for one.
          Gates.await(gates.resolve(isDynamic ? "executor 0" : "executor 1"));
          Gates.touch(gates.resolve("open first"));
          Gates.await(gates.resolve("at second"));
          cluster.loseWorker();
          Gates.touch(gates.resolve("open second"));
          run.expect(0);
        }

        assertThat(gates.resolve("executor 1")).exists();
        Outputs.assertSame(
            output(job, scratch.resolve("local")), output(job, scratch.resolve(version)));
      }
    }
  }

  private static String options(Path gates, boolean isDynamic) {
    return Stream.of(
            "spark.jars=" + harness,
            "spark.driver.extraClassPath=" + harness,
            "spark.plugins=" + Gates.class.getName(),
            Gates.FOLDER + "=" + gates,
            "spark.ui.enabled=false",
            "spark.executor.extraJavaOptions=-XX:TieredStopAtLevel=1",
            "spark.dynamicAllocation.enabled=" + isDynamic,
            "spark.dynamicAllocation.shuffleTracking.enabled=true",
            "spark.dynamicAllocation.executorIdleTimeout=2s")
        .map(setting -> "--conf " + setting)
        .collect(Collectors.joining(" "));
  }

  private static List<String> arguments(String job, Path outputs) {
    return Stream.concat(
            Stream.of(job.split(" ", -1)),
            Stream.of("--input", scratch + "/table", "--output", output(job, outputs).toString()))
        .toList();
  }

  private static Path output(String job, Path outputs) {
    return outputs.resolve(job.split(" ", -1)[0]);
  }
}
