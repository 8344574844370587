package dev.fulcrum.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fulcrum.internal.spark.CatalystCompatibility;
import dev.fulcrum.testing.LocalSpark;
import dev.fulcrum.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Without Spark's internals, jobs give what they give with them. */
@ExtendWith(LocalSpark.class)
class PublicRowsTest {
  @TempDir static Path scratch;

  @BeforeAll
  static void writeFiles() {
    Tables.vectorFrame(Tables.heavyTailed(3_000, 4, 1), 5)
        .selectExpr(
            "*",
            "array('a', 'b', 'é')[pmod(hash(y), 3)] as zone",
            "date_add(date '2020-01-01', pmod(hash(y, 1), 4)) as day",
            "cast(sin(y) as decimal(6, 3)) as price",
            "array(float(cos(y)), float(atan(y))) as pair",
            "y > 0 as positive",
            "timestamp_seconds(hash(y)) as at")
        .write()
        .parquet(scratch.resolve("table").toString());
  }

  @ParameterizedTest
  @CsvSource({
    "sketch.parquet,sketch table --categorical day --rows 300",
    "sketch.csv,sketch trips.csv --label fare --group-by minutes",
    "scores.parquet,scores table --label y --keep pair",
    "coefficients.csv,regress clicks.libsvm --missing mean",
    "edges.csv,sparsify friends.txt",
    "hyperedges.csv,sparsify teams.txt --hypergraph --edges 1000"
  })
  void givesTheSameResult(String table, String command) throws IOException {
    List<String> words =
        List.of((command + " --conf " + CatalystCompatibility.SETTING + "=false").split(" ", -1));
    Path input =
        words.get(1).equals("table")
            ? scratch.resolve("table")
            : Fulcrum.ROOT.resolve("test-data/" + words.get(1));

    Fulcrum fast =
        Fulcrum.run(scratch, words.get(0), input, words.subList(2, words.size() - 2).toArray());
    Fulcrum plain =
        Fulcrum.run(scratch, words.get(0), input, words.subList(2, words.size()).toArray());

    assertThat(fast.report().get("warnings").toString()).doesNotContain("public rows");
    assertThat(plain.report().get("warnings").toString()).containsOnlyOnce("public rows");
    assertThat(cells(plain.table(table))).isNotEmpty().isEqualTo(cells(fast.table(table)));
  }

  private static List<String> cells(Dataset<Row> table) {
    return table.collectAsList().stream().map(Row::toString).sorted().toList();
  }
}
