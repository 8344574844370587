package dev.fulcrum.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.exhibit.Exhibit;
import dev.fulcrum.internal.exhibit.Exhibits;
import dev.fulcrum.lowrank.LowRank;
import dev.fulcrum.regression.Regression;
import dev.fulcrum.regression.RegressionFit;
import dev.fulcrum.testing.LocalSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The figures on a page, against those that the test works out from the input. */
@ExtendWith(LocalSpark.class)
class PagesTest {
  private static final int ROWS = 400;
  private static final int ODD_ROW = 123;

  @TempDir Path scratch;

  private final double[] x = new SplittableRandom(1).doubles(ROWS, 1000, 1010).toArray();
  private final double[] noise = new SplittableRandom(2).doubles(ROWS, -1, 1).toArray();

  /** y = 3x + the shop's number + noise, with one row far off. */
  private Path table() throws IOException {
    return Files.writeString(
        scratch.resolve("sales.csv"),
        IntStream.range(0, ROWS)
            .mapToObj(
                i ->
                    x[i]
                        + ",s"
                        + i % 20
                        + ","
                        + (1 + i % 3)
                        + ","
                        + (3 * x[i] + i % 20 + noise[i] + (i == ODD_ROW ? 900 : 0))
                        + "\n")
            .collect(Collectors.joining("", "x,shop,w,y\n", "")));
  }

  private static String page(Fulcrum run) throws IOException {
    return Files.readString(run.succeeded().output().resolve("report.html"));
  }

  @Test
  void aWideFitDrawsTheResidualsOfTheDirectOne() throws IOException {
    List<String> charts = new ArrayList<>();
    for (String solver : List.of("direct", "iterative")) {
      Fulcrum run =
          Fulcrum.run(
              scratch, "regress", Fulcrum.CLICKS, "--l2", 1, "--standardize", "--solver", solver);
      charts.add(
          StringUtils.substringBetween(page(run), "<h2>Residuals against fitted values", "</svg>"));
    }

    assertThat(charts.get(1)).isNotEmpty().isEqualTo(charts.get(0));
  }

  /** The rows of the table under a heading, without its header. */
  private static List<List<String>> tableUnder(String heading, String page) {
    String table =
        StringUtils.substringBetween(
            StringUtils.substringAfter(page, "<h2>" + heading), "<table>", "</table>");
    return table
        .lines()
        .skip(1)
        .map(
            line ->
                Pattern.compile("<td[^>]*>([^<]*)")
                    .matcher(line)
                    .results()
                    .map(cell -> cell.group(1))
                    .toList())
        .toList();
  }

  @Test
  void aFitShowsEveryTermAndItsInfluentialRows() throws IOException {
    Fulcrum run =
        Fulcrum.run(scratch, "regress", table(), "--label", "y", "--exclude", "w", "--diagnostics");
    String page = page(run);

    assertThat(page)
        .doesNotContain("(intercept)  ")
        .containsSubsequence("The fit of y", "R-squared", "What was done", "All 400 rows.");
    assertThat(tableUnder("Coefficients", page))
        .map(row -> row.get(0))
        .containsExactlyElementsOf(run.coefficients().keySet());
    assertThat(StringUtils.substringBetween(page, "<title>The largest effects", "</svg>"))
        .contains(">x<")
        .doesNotContain("(intercept)");
    assertThat(tableUnder("The most influential rows", page).get(0))
        .startsWith("" + ODD_ROW)
        .endsWith(Text.number(x[ODD_ROW]), "s3");
  }

  @Test
  void aSketchShowsTheTablesOwnMomentsAndWhyARowWasCertain() throws IOException {
    String page =
        page(
            Fulcrum.run(
                scratch,
                "sketch",
                table(),
                "--label",
                "y",
                "--features",
                "x",
                "--weight",
                "w",
                "--rows",
                60));
    double total = IntStream.range(0, ROWS).map(i -> 1 + i % 3).sum();
    double mean = IntStream.range(0, ROWS).mapToDouble(i -> (1 + i % 3) * x[i]).sum() / total;
    double variance =
        IntStream.range(0, ROWS).mapToDouble(i -> (1 + i % 3) * Math.pow(x[i] - mean, 2)).sum()
            / total;
    List<String> shown = tableUnder("Each column", page).get(0);
    assertThat(shown.get(1)).isEqualTo(Text.format("%.0f", mean));
    assertThat(shown.get(3)).isEqualTo(Text.format("%.3f", Math.sqrt(variance)));
    assertThat(Double.parseDouble(shown.get(4)))
        .isCloseTo(Math.sqrt(variance), withinPercentage(25));
    List<String> certain = tableUnder("Rows that were kept", page).get(0);
    assertThat(certain.get(0)).isEqualTo("" + ODD_ROW);
    assertThat(certain.get(2)).isEqualTo("y");
    assertThat(Double.parseDouble(certain.get(4))).isCloseTo(3 * x[ODD_ROW] + 9.5, within(10.0));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void thePlottedFitIsTheModelsPrediction(boolean absorbs) throws IOException {
    Dataset<Row> data =
        LocalSpark.spark()
            .read()
            .option("header", true)
            .schema("x double, shop string, w double, y double")
            .csv(table().toString());
    Regression regression = Regression.of(data).label("y").weight("w");
    Exhibits exhibits = Exhibits.askOf(regression);
    RegressionFit fit = (absorbs ? regression.absorb("shop") : regression).run();
    Map<Long, Double> byLabel =
        fit.model().predict(data, "y").collectAsList().stream()
            .collect(
                Collectors.toMap(
                    row -> Math.round(1e6 * row.getDouble(2)), row -> row.getDouble(1)));
    Exhibit.FittedRows rows = exhibits.find(Exhibit.FittedRows.class).orElseThrow();
    assertThat(rows.fitted())
        .hasSize(ROWS)
        .containsExactly(
            Arrays.stream(rows.labels())
                .map(label -> byLabel.get(Math.round(1e6 * label)))
                .toArray(),
            within(1e-8));
  }

  @Test
  void thePlottedRowsAreTheModelsProjections() throws IOException {
    Dataset<Row> data =
        LocalSpark.spark()
            .read()
            .option("header", true)
            .schema("x double, shop string, w double, y double")
            .csv(table().toString());
    LowRank call = LowRank.of(data).exclude("shop").standardize().rank(2);
    Exhibits exhibits = Exhibits.askOf(call);
    double[] projected =
        call.run().model().project(data).collectAsList().stream()
            .mapToDouble(row -> row.getDouble(2))
            .sorted()
            .toArray();
    assertThat(
            Arrays.stream(exhibits.find(Exhibit.Embedding.class).orElseThrow().coordinates().get(1))
                .sorted()
                .toArray())
        .containsExactly(projected, within(1e-8));
  }

  @Test
  void theSampleOfAWideTableIsBoundedAndTheSameUnderAnyPartitioning() {
    List<double[]> labels =
        Stream.of(1, 5)
            .map(
                partitions -> {
                  Dataset<Row> data =
                      LocalSpark.spark()
                          .range(0, 12_000, 1, partitions)
                          .selectExpr(
                              "id",
                              "transform(sequence(1, 100), j -> sin(id * j)) as x",
                              "double(id) as y");
                  Regression regression = Regression.of(data).id("id").features("x").label("y");
                  Exhibits exhibits = Exhibits.askOf(regression);
                  regression.run();
                  return exhibits.find(Exhibit.FittedRows.class).orElseThrow().labels();
                })
            .toList();
    assertThat(labels.get(0))
        .hasSizeBetween(5_700, 6_300)
        .containsExactly(labels.get(1), within(1e-6));
  }

  @Test
  void threeCliquesShowAGapAfterThreeEigenvalues() throws IOException {
    Path cliques =
        Files.writeString(
            scratch.resolve("cliques.txt"),
            IntStream.range(0, 30 * 30)
                .filter(k -> k / 30 < k % 30 && k / 300 == k % 30 / 10)
                .mapToObj(k -> k / 30 + " " + k % 30 + "\n")
                .collect(Collectors.joining("", "0 10\n10 20\n", "")));
    assertThat(page(Fulcrum.run(scratch, "spectrum", cliques, "--clusters", 3, "--k", 6)))
        .contains("The widest here follows 3 of them.", ">cluster 2<")
        .doesNotContain(">cluster 3<");
  }
}
