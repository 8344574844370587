package dev.fulcrum.table;

import static dev.fulcrum.testing.Tables.frame;
import static dev.fulcrum.testing.Tables.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.fulcrum.InvalidInputException;
import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.InvalidRowException;
import dev.fulcrum.Missing;
import dev.fulcrum.TableSummary;
import dev.fulcrum.leverage.RowScorer;
import dev.fulcrum.leverage.RowSketch;
import dev.fulcrum.leverage.RowSketcher;
import dev.fulcrum.regression.Coefficient;
import dev.fulcrum.regression.Regression;
import dev.fulcrum.regression.RegressionFit;
import dev.fulcrum.testing.LocalSpark;
import dev.fulcrum.testing.Tables;
import java.util.List;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith(LocalSpark.class)
class TableOptionsTest {

  private static Dataset<Row> mixed() {
    return LocalSpark.spark()
        .range(300)
        .selectExpr(
            "int(id % 11) as code",
            "id % 2 = 0 as even",
            "float(sin(id)) as wave",
            "element_at(array('z', 'b', 'm'), int(id % 3) + 1) as kind",
            "concat('n', id) as note",
            "date'2020-01-01' as day",
            "array(cos(id), id) as pair",
            "tan(id) as y");
  }

  private static List<String> terms(Regression regression) {
    return regression.label("y").run().coefficients().stream().map(Coefficient::term).toList();
  }

  @Test
  void choosesFeaturesByType() {
    assertThat(terms(Regression.of(mixed())))
        .containsExactly(
            "(intercept)", "code", "even", "wave", "kind=m", "kind=z", "pair[0]", "pair[1]");
  }

  @Test
  void followsTheOptionsThatNameColumns() {
    assertThat(
            terms(Regression.of(mixed()).features("pair", "WAVE").exclude("pair[0]").noIntercept()))
        .containsExactly("pair[1]", "wave");
    assertThat(terms(Regression.of(mixed()).features("code").categorical("code")))
        .hasSize(11)
        .endsWith("code=9", "code=10");
  }

  @Test
  void namesTheElementsOfAnAssembledVector() {
    Dataset<Row> assembled =
        new VectorAssembler()
            .setInputCols(new String[] {"code", "wave"})
            .setOutputCol("v")
            .transform(mixed());
    assertThat(terms(Regression.of(assembled.select("v", "y"))))
        .containsExactly("(intercept)", "code", "wave");
    assertThat(terms(Regression.of(assembled).features("v")))
        .containsExactly("(intercept)", "v[0]", "v[1]");
  }

  @Test
  void takesAnyColumnNameAndOverwritesNone() {
    Dataset<Row> table =
        mixed()
            .select("code", "wave", "even", "note", "y")
            .toDF("a.b", "c `d` e", "source_row", "x); DROP", "y");
    assertThat(terms(Regression.of(table)))
        .containsExactly("(intercept)", "a.b", "c `d` e", "source_row");
    RowSketch sketch = RowSketcher.of(table).run();
    assertThat(sketch.rows().columns())
        .containsExactly(
            "source_row", "sample_weight", "a.b", "c `d` e", "input_source_row", "x); DROP", "y");
    assertThat(sketch.summary().warnings()).singleElement().asString().contains("input_source_row");
  }

  @Test
  void doesNotTakeASketchsOwnColumnsForFeatures() {
    Dataset<Row> sketch = RowSketcher.of(mixed().select("wave", "y")).run().rows();
    assertThat(terms(Regression.of(sketch).weight("sample_weight")))
        .containsExactly("(intercept)", "wave");
  }

  @ParameterizedTest
  @CsvSource({"z\u00fcrich,1", "Zu\u0308rich,1", "'Z\u00fcrich ',1", "Zurich,0"})
  void keepsLevelsThatLookAlikeApartAndSaysSo(String other, int warnings) {
    Dataset<Row> table =
        Tables.frame(
            "city string", Tables.row("Z\u00fcrich"), Tables.row(other), Tables.row("Bern"));
    TableSummary summary = RowScorer.of(table).run().summary();

    assertThat(summary.rank()).isEqualTo(3);
    assertThat(summary.warnings())
        .hasSize(warnings)
        .allMatch(warning -> warning.contains("\"city\"") && warning.contains(other));
  }

  @Test
  void suggestsTheNearestColumn() {
    assertThatThrownBy(() -> terms(Regression.of(mixed()).exclude("wavy")))
        .isInstanceOf(InvalidOptionException.class)
        .hasMessageContaining("Did you mean \"wave\"?");
  }

  private static Dataset<Row> withGap(Double gap) {
    return frame(
        "x double, kind string, y double",
        row(1.0, "b", 2.0),
        row(gap, "a", 9.0),
        row(2.0, "b", 4.0),
        row(6.0, "c", 5.0),
        row(3.0, "c", 1.0),
        row(3.0, "b", 1.0));
  }

  @ParameterizedTest
  @CsvSource(
      value = {"null", "NaN", "Infinity"},
      nullValues = "null")
  void appliesThePolicyForMissingValues(Double gap) {
    assertThatThrownBy(() -> terms(Regression.of(withGap(gap))))
        .isInstanceOfSatisfying(
            InvalidRowException.class, e -> assertThat(e.sourceRow()).isEqualTo(1))
        .hasMessageContainingAll("\"x\"", "missing(Missing.DROP)");

    RegressionFit dropped = Regression.of(withGap(gap)).label("y").missing(Missing.DROP).run();
    RegressionFit without = Regression.of(withGap(0.0).where("kind != 'a'")).label("y").run();
    assertThat(dropped.summary().droppedRows()).isEqualTo(1);
    assertThat(Tables.estimates(dropped)).containsExactly(Tables.estimates(without), within(1e-12));

    assertThat(Tables.estimates(Regression.of(withGap(gap)).label("y").missing(Missing.MEAN).run()))
        .containsExactly(
            Tables.estimates(Regression.of(withGap(3.0)).label("y").run()), within(1e-12));
  }

  @Test
  void neverInventsALabel() {
    assertThat(
            Regression.of(withGap(null))
                .label("x")
                .missing(Missing.MEAN)
                .run()
                .summary()
                .droppedRows())
        .isEqualTo(1);
  }

  @Test
  void refusesANegativeWeightUnderAnyPolicy() {
    assertThatThrownBy(() -> terms(Regression.of(withGap(-1.0)).weight("x").missing(Missing.DROP)))
        .isInstanceOf(InvalidRowException.class)
        .hasMessageContaining("negative weight");
  }

  @Test
  void refusesVectorsOfTwoSizesAndAnEmptyTable() {
    assertThatThrownBy(
            () ->
                terms(
                    Regression.of(
                        LocalSpark.spark()
                            .range(5)
                            .selectExpr("sequence(0, int(id)) as v", "id as y"))))
        .isInstanceOf(InvalidRowException.class)
        .hasMessageMatching(".*has [23] elements, and the first row's has 1.*");
    assertThatThrownBy(() -> terms(Regression.of(mixed().where("code < 0"))))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("no rows");
  }

  @Test
  void certifiesATableThatDiffersOnEveryEvaluation() {
    Dataset<Row> table =
        LocalSpark.spark()
            .range(50)
            .selectExpr("java_method('java.lang.Math', 'random') + rand() as x")
            .repartition(3);
    assertThat(RowSketcher.of(table).rows(50).run().certificate().epsilon()).isLessThan(1e-12);
  }
}
