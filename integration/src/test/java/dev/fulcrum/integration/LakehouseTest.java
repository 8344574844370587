package dev.fulcrum.integration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.fulcrum.cli.Main;
import dev.fulcrum.internal.input.Lakehouse;
import dev.fulcrum.internal.rows.Passes;
import dev.fulcrum.internal.spark.Scan;
import dev.fulcrum.internal.spark.Snapshot;
import io.delta.tables.DeltaTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Real tables that were overwritten and deleted from. In each, the live rows are the ids from 20 to
 * 999 with y = 2x + 1, and every dead row has another slope.
 */
class LakehouseTest {
  private static final Path SCRIPTS = Command.ROOT.resolve("integration/src/test/python");

  @TempDir Path scratch;

  @Test
  void sketchesJustTheLiveRowsOfADeltaTableThatDeltalakeWrote() throws Exception {
    Command.start(
            scratch,
            Map.of(),
            List.of(
                Command.tool("storage").resolve("bin/python"), SCRIPTS.resolve("write_delta.py")))
        .expect(0);
    Launcher launcher = new Launcher(scratch, Map.of());

    launcher
        .start(
            "sketch",
            "--input",
            "delta",
            "--label",
            "y",
            "--output",
            "out",
            "--output-format",
            "csv")
        .expect(0);

    JsonNode input = Outputs.report(scratch.resolve("out")).get("input");
    assertThat(input.get("rows").asInt()).isEqualTo(980);
    assertThat(input.get("format").asText() + input.get("version").asText()).isEqualTo("delta2");
    assertOnlyLiveRows(scratch.resolve("out"));
    assertThat(launcher.start("sketch", "--input", "delta/*.parquet", "--output", "glob").expect(3))
        .contains("is inside a Delta table");
  }

  @ParameterizedTest
  @ValueSource(strings = {"iceberg", "hudi"})
  void readsOtherFormatsThroughTheirConnectorsOrNamesThem(String format) throws Exception {
    Installation spark = new Installation("spark-3.5", scratch);
    Path table = scratch.resolve("lake/" + format);
    spark.environment.put(
        "PYSPARK_PYTHON", Command.tool("spark-3.5").resolve("bin/python").toString());
    spark
        .run(
            spark.home.resolve("bin/spark-submit"),
            "--driver-class-path",
            Command.tool(format) + "/*",
            SCRIPTS.resolve("write_with_spark.py"),
            format,
            table)
        .expect(0);
    Object[] job = {
      "sketch", "--input", table, "--label", "y", "--output", "out", "--output-format", "csv"
    };

    assertThat(new Launcher(scratch, Map.of()).start(job).expect(3))
        .contains("--packages org.apache." + format);
    Launcher.with(format, scratch).start(job).expect(0);

    JsonNode input = Outputs.report(scratch.resolve("out")).get("input");
    assertThat(input.get("rows").asInt()).isEqualTo(980);
    assertThat(input.get("version").asText()).matches("\\d+");
    assertOnlyLiveRows(scratch.resolve("out"));
  }

  @Test
  void aCallKeepsToOneVersionAndHeedsDeletionVectors() throws Exception {
    SparkConf conf =
        new SparkConf()
            .setMaster("local[2]")
            .set("spark.sql.shuffle.partitions", "2")
            .set("spark.databricks.delta.snapshotPartitions", "1")
            .set("spark.sql.warehouse.dir", scratch.toString())
            .set("spark.databricks.delta.properties.defaults.enableDeletionVectors", "true");
    Lakehouse.configure(conf);
    try (SparkSession spark = SparkSession.builder().config(conf).getOrCreate()) {
      spark
          .range(1_000)
          .selectExpr("array(sin(id)) as x", "id", "2 * sin(id) + 1 as y")
          .write()
          .format("delta")
          .saveAsTable("t");
      DeltaTable.forName(spark, "t").delete("id < 20");

      try (Snapshot snapshot =
          new Snapshot(spark.table("t"), Snapshot.Order.FIXED, new Passes(spark.sparkContext()))) {
        DeltaTable.forName(spark, "t").delete("id >= 500");
        Scan ids = snapshot.scan(List.of(1));

        assertThat(ids.columns()).containsExactly(1);
        assertThat(ids.rows().map(row -> row.integer(0)).collect())
            .containsExactlyInAnyOrderElementsOf(LongStream.range(20, 1_000).boxed().toList());
      }

      Main.main(new String[] {"sketch", "--table", "t", "--output", scratch + "/out"});
      JsonNode input = Outputs.report(scratch.resolve("out")).get("input");
      assertThat(List.of(input.get("rows").asInt(), input.get("version").asInt()))
          .containsExactly(480, 2);
    }
  }

  private static void assertOnlyLiveRows(Path output) throws IOException {
    List<String> lines = Files.readAllLines(output.resolve("sketch.csv"));
    assertThat(lines.get(0)).isEqualTo("source_row,sample_weight,id,x,y");
    assertThat(lines.subList(1, lines.size()))
        .hasSizeGreaterThan(10)
        .allSatisfy(
            line -> {
              double[] cells =
                  Stream.of(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
              assertThat(cells[2]).isBetween(20.0, 999.0);
              assertThat(cells[4]).isCloseTo(2 * cells[3] + 1, within(1e-12));
            });
  }
}
