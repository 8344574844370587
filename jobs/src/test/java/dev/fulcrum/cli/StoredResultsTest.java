package dev.fulcrum.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.fulcrum.io.JobResult;
import dev.fulcrum.testing.LocalSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a release wrote, by integration/fixtures, opens here and gives that release's answers. */
class StoredResultsTest {
  private static final Path STORED =
      Fulcrum.ROOT.resolve("jobs/src/test/resources/released/b7ef46b");
  private static final Path TRIPS = STORED.resolve("trips.csv");

  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource({
    "linear,linear,",
    "no-intercept,no-intercept,",
    "polynomial,polynomial,",
    "quantile,quantile,",
    "kernel,kernel,",
    "kernel,variance,variance"
  })
  void modelsPredictAsTheyDid(String model, String answer, String emit) {
    Object[] options =
        Stream.concat(
                Stream.of("--model", STORED.resolve(model)),
                Stream.ofNullable(emit).map(what -> "--emit=" + what))
            .toArray();

    assertSameNumbers(
        Fulcrum.run(scratch, "predict", TRIPS, options).table("predictions.csv"),
        stored("answers/" + answer).table("predictions.csv"));
  }

  @ParameterizedTest
  @CsvSource({"sketch,trips.csv", "parquet-sketch,trips.csv", "sparsifier,edges.txt"})
  void samplesKeepTheirCertificates(String sample, String input) throws IOException {
    JsonNode now =
        Fulcrum.run(scratch, "verify", STORED.resolve(input), "--sketch", STORED.resolve(sample))
            .report();

    for (String end : List.of("/certificate/lower", "/certificate/upper")) {
      assertThat(now.at(end).asDouble())
          .isCloseTo(stored(sample).report().at(end).asDouble(-1), within(1e-9));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "sketch,sketch",
    "parquet-sketch,sketch",
    "sparsifier,edges",
    "linear,coefficients",
    "kernel,landmarks"
  })
  void theLibraryLoadsThem(String folder, String table) throws IOException {
    JobResult loaded = JobResult.load(LocalSpark.spark(), STORED.resolve(folder).toString());
    JsonNode output = stored(folder).report().get("output");

    assertThat(loaded.table(table).count())
        .isEqualTo(output.path(table.equals("edges") ? "edges" : "rows").asLong());
  }

  @Test
  void sketchesMerge() throws IOException {
    JsonNode merged =
        Fulcrum.run(
                scratch,
                "sketch",
                STORED.resolve("sketch"),
                "--input",
                STORED.resolve("parquet-sketch"))
            .report();

    assertThat(merged.at("/merge/sourceRows").asInt()).isEqualTo(240);
    assertThat(merged.at("/input/rows").asInt()).isEqualTo(120);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gaussian", "fourier"})
  void measurementsGiveBackTheirSignal(String operator) {
    Map<Long, Double> signal =
        Fulcrum.run(scratch, "recover", STORED.resolve(operator)).bySourceRow("solution.csv");

    assertThat(signal).hasSize(32);
    signal.forEach(
        (index, value) ->
            assertThat(value).isCloseTo(index == 5 ? 3 : index == 20 ? -2 : 0, within(1e-6)));
  }

  @Test
  void aPipelineAndItsModelTransformAsTheyDid() {
    DataFrameReader reader = LocalSpark.spark().read();
    Dataset<Row> answers = reader.csv(STORED.resolve("answers/pipeline").toString());
    Dataset<Row> trips =
        reader.option("header", true).option("inferSchema", true).csv(TRIPS.toString());

    assertSameNumbers(
        PipelineModel.load(STORED.resolve("pipeline-model").toString())
            .transform(trips)
            .select("leverage", "prediction"),
        answers);
    assertSameNumbers(
        Pipeline.load(STORED.resolve("pipeline").toString())
            .fit(trips)
            .transform(trips)
            .select("leverage"),
        answers.select("_c0"));
  }

  private static Fulcrum stored(String folder) {
    return new Fulcrum(0, "", "", STORED.resolve(folder));
  }

  private static void assertSameNumbers(Dataset<Row> actual, Dataset<Row> expected) {
    assertThat(numbers(actual))
        .hasSizeGreaterThan(100)
        .containsExactly(numbers(expected), within(1e-9));
  }

  private static double[] numbers(Dataset<Row> table) {
    return table.collectAsList().stream()
        .flatMap(row -> IntStream.range(0, row.length()).mapToObj(row::get))
        .mapToDouble(cell -> Double.parseDouble(cell.toString()))
        .toArray();
  }
}
