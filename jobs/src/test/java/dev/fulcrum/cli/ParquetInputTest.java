package dev.fulcrum.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.fulcrum.internal.input.InputFiles;
import dev.fulcrum.testing.LocalSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Parquet as other tools write it. resources/parquet/make.py says what each file holds. */
@ExtendWith(LocalSpark.class)
class ParquetInputTest {
  private static final Path FILES = Fulcrum.ROOT.resolve("jobs/src/test/resources/parquet");

  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource({
    "time,,TIME",
    "uuid,,UUID",
    "nested-time,,TIME",
    "float16,c,FLOAT16",
    "float16-list,c[0],FLOAT16",
    "split-double,c,",
    "named-index,,"
  })
  void fitsAFileWithAColumnThatSparkRefusesOrMisjudges(String file, String term, String named) {
    Fulcrum fit = Fulcrum.run(scratch, "regress", file(file), "--label", "y");

    Map<String, Double> expected = new HashMap<>(Map.of("(intercept)", 3.0, "x", 2.0));
    Optional.ofNullable(term).ifPresent(name -> expected.put(name, 5.0));
    assertFit(fit, expected);
    assertThat(fit.err()).contains(Objects.toString(named, ""));
  }

  @Test
  void findsSuchAColumnInAnyFileOfAFolder() throws IOException {
    Path folder = Files.createDirectory(scratch.resolve("in"));
    Files.copy(file("named-index"), folder.resolve("1.parquet"));
    Files.copy(file("uuid"), folder.resolve("2.parquet"));
    Files.copy(file("named-index"), folder.resolve("3.parquet"));

    assertFit(
        Fulcrum.run(scratch, "regress", folder, "--label", "y"),
        Map.of("(intercept)", 3.0, "x", 2.0));
  }

  @Test
  void namesAnEncodingThatCannotBeDecodedOnlyIfItsColumnIsUsed() {
    Fulcrum.run(scratch, "regress", file("split-int"), "--label", "y")
        .failed(3, "\"c\" is encoded as BYTE_STREAM_SPLIT");
    assertFit(
        Fulcrum.run(scratch, "regress", file("split-int"), "--label", "y", "--exclude", "c"),
        Map.of("(intercept)", 3.0, "x", 2.0));
  }

  @ParameterizedTest
  @CsvSource({
    "time,01:02:00",
    "uuid,00000000-0000-0000-0000-000000000000",
    "nanos,2023-11-14T22:13:20.000000001Z",
    "whole-nanos,2023-11-14T22:13:20"
  })
  void aSketchAsTextSpellsTheValuesOut(String file, String first) {
    assertThat(
            Fulcrum.run(scratch, "sketch", file(file), "--rows", 12, "--output-format", "csv")
                .table("sketch.csv")
                .first()
                .<String>getAs("c"))
        .isEqualTo(first);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "sketch micros TIMESTAMP(MICROS,true) 1700000000000000",
        "sketch whole-nanos TIMESTAMP(MICROS,false) 1700000000000000",
        "sketch nanos TIMESTAMP(NANOS,true) 1700000000000000001",
        "scores nanos TIMESTAMP(NANOS,true) 1700000000000000001"
      })
  void timestampsKeepTheirTypeAndEveryDigit(String job, String file, String type, long first)
      throws IOException {
    Object[] options =
        job.equals("scores") ? new Object[] {"--keep", "c"} : new Object[] {"--rows", 12};
    Path table =
        Fulcrum.run(scratch, job, file(file), options)
            .succeeded()
            .output()
            .resolve(job + ".parquet");

    Configuration hadoop = new Configuration();
    try (ParquetFileReader reader =
        ParquetFileReader.open(
            HadoopInputFile.fromStatus(
                InputFiles.list(table.toString(), hadoop).files().get(0), hadoop))) {
      assertThat(reader.getFileMetaData().getSchema().getType("c").getLogicalTypeAnnotation())
          .hasToString(type);
    }
    SparkSession spark = LocalSpark.spark().newSession();
    spark.conf().set("spark.sql.legacy.parquet.nanosAsLong", true);
    assertThat(spark.read().schema("c long").parquet(table.toString()).first().getLong(0))
        .isEqualTo(first);
  }

  @Test
  void anIndexThatNamesTheEndsOfEdgesIsStillRead() throws IOException {
    assertThat(
            Fulcrum.run(scratch, "sparsify", file("indexed-edges"))
                .report()
                .at("/input/edges")
                .asInt())
        .isEqualTo(12);
  }

  @Test
  void readsEveryFileOfAnIrregularFolderWithItsPartitions() throws IOException {
    Dataset<Row> rows = LocalSpark.spark().range(10).selectExpr("sin(id) as x").coalesce(1);
    Path folder = scratch.resolve("100% in");
    rows.selectExpr("x", "2 * x as y").write().parquet(folder + "/2024/zone=a");
    rows.selectExpr("x", "2 * x + 7 as y").write().parquet(folder + "/2025/zone=b%2Fc");
    assertFit(
        Fulcrum.run(scratch, "regress", folder, "--label", "y"),
        Map.of("(intercept)", 0.0, "x", 2.0, "zone=b/c", 7.0));

    Path days = scratch.resolve("days");
    rows.write().parquet(days.toString());
    rows.write().parquet(days + "/day=1");
    Fulcrum.run(scratch, "sketch", days).failed(3, "\"day\" has no value");
    assertThat(
            Fulcrum.run(scratch, "sketch", days, "--exclude", "day")
                .report()
                .at("/input/rows")
                .asInt())
        .isEqualTo(20);
  }

  private static Path file(String name) {
    return FILES.resolve(name + ".parquet");
  }

  private static void assertFit(Fulcrum fit, Map<String, Double> expected) {
    assertThat(fit.coefficients())
        .containsOnlyKeys(expected.keySet())
        .allSatisfy((term, value) -> assertThat(value).isCloseTo(expected.get(term), within(1e-9)));
  }
}
