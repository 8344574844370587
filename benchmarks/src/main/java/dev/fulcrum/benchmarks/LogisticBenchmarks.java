package dev.fulcrum.benchmarks;

import dev.fulcrum.InvalidInputException;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.leverage.RowSketcher;
import dev.fulcrum.regression.Regression;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Logistic fits beside MLlib and glum, and fits to logistic sketches beside simpler samples. */
final class LogisticBenchmarks {
  private static final BinaryTable CORRELATED =
      new BinaryTable(new GeneratedTable(GeneratedTable.Shape.DENSE, 1_000_000, 100), 0.25, 0);
  private static final BinaryTable LONG =
      new BinaryTable(new GeneratedTable(GeneratedTable.Shape.DENSE, 4_000_000, 50), 0.25, 0);
  private static final BinaryTable RARE =
      new BinaryTable(new GeneratedTable(GeneratedTable.Shape.DENSE, 1_000_000, 20), 0.25, -7.8);

  private static final int SKETCH_ROWS = 5_000;
  private static final int SEEDS = 11;

  /** Keeps a sample of few positives from being separated. */
  private static final double SAMPLE_RIDGE = 1e-3;

  private LogisticBenchmarks() {}

  static List<Benchmark> all() {
    Contender fulcrum =
        fit(
            "Fulcrum, with standard errors",
            data -> Regression.of(data).label("label").logistic().run().model().coefficients());
    Contender glm =
        fit(
            "MLlib GeneralizedLinearRegression",
            data -> {
              var model = new GeneralizedLinearRegression().setFamily("binomial").fit(data);
              return withIntercept(model.intercept(), model.coefficients());
            });
    BiFunction<double[], double[], String> loss = (answer, last) -> Text.format("%.6f", answer[0]);
    return List.of(
        new Benchmark(
            "logistic-100",
            CORRELATED,
            "12g",
            "loss",
            loss,
            List.of(
                fulcrum,
                fit(
                        "MLlib LogisticRegression",
                        data -> {
                          var model = new LogisticRegression().fit(data);
                          return withIntercept(model.intercept(), model.coefficients());
                        })
                    .withOpenBlas(),
                glm.withOpenBlas(),
                glm,
                Contender.python("glum", "logistic_glum.py"))),
        new Benchmark("past-heap-logistic", LONG, "500m", "loss", loss, List.of(fulcrum)),
        new Benchmark(
            "logistic-sketch",
            RARE,
            "4g",
            "positives in 1,000; median loss over the least, by a sketch, a balanced sample and a uniform one",
            (answer, last) ->
                Text.format(
                    "%.2f; %.4f, %.4f, %.4f", 1_000 * answer[0], answer[1], answer[2], answer[3]),
            List.of(new Contender("11 seeds", List::of, LogisticBenchmarks::samples))));
  }

  /** Times a fit, and then measures its loss in the same way for all. */
  private static Contender fit(String name, Function<Dataset<Row>, double[]> fit) {
    return new Contender(
        name,
        List::of,
        (spark, path) -> {
          long start = System.nanoTime();
          double[] x = fit.apply(spark.read().parquet(path));
          return new double[] {
            (System.nanoTime() - start) / 1e9, losses(spark.read().parquet(path), List.of(x))[0]
          };
        },
        true);
  }

  private static double[] samples(SparkSession spark, String path) {
    Dataset<Row> data = spark.read().parquet(path);
    double rows = (double) data.count();
    double positives = (double) data.where("label = 1").count();
    double share = Math.min(1, SKETCH_ROWS / 2.0 / positives);
    List<String> chances =
        List.of(
            Text.format(
                "if(label = 1, %s, %s)",
                share, (SKETCH_ROWS - share * positives) / (rows - positives)),
            String.valueOf(SKETCH_ROWS / rows));
    int seeds = DataSet.isWarmUp(path) ? 1 : SEEDS;
    List<double[]> models =
        new ArrayList<>(
            List.of(Regression.of(data).label("label").logistic().run().model().coefficients()));
    for (int seed = 0; seed < seeds; seed++) {
      models.add(
          fitSample(
              RowSketcher.of(data)
                  .label("label")
                  .logistic()
                  .rows(SKETCH_ROWS)
                  .seed(seed)
                  .run()
                  .rows()));
      for (String chance : chances) {
        models.add(
            fitSample(
                data.selectExpr("*", "double(1 / " + chance + ") as sample_weight")
                    .where("rand(" + (1_000 + 100 * seed) + ") * sample_weight < 1")));
      }
    }
    double[] losses = losses(data, models);
    return Loops.vector(
        4,
        k ->
            k == 0
                ? positives / rows
                : IntStream.range(0, seeds)
                    .mapToDouble(seed -> losses[3 * seed + k] / losses[0])
                    .sorted()
                    .toArray()[seeds / 2]);
  }

  /** A sample without a positive predicts none, at an infinite loss. */
  private static double[] fitSample(Dataset<Row> sample) {
    try {
      return Regression.of(sample)
          .label("label")
          .features("features")
          .weight("sample_weight")
          .logistic()
          .l2(SAMPLE_RIDGE)
          .run()
          .model()
          .coefficients();
    } catch (InvalidInputException e) {
      return new double[0];
    }
  }

  private static double[] losses(Dataset<Row> data, List<double[]> models) {
    return data.javaRDD()
        .aggregate(
            new double[models.size()],
            (sums, row) -> {
              Vector features = row.getAs("features");
              double sign = 2 * row.<Double>getAs("label") - 1;
              Arrays.setAll(sums, k -> sums[k] + loss(features, sign, models.get(k)));
              return sums;
            },
            (first, second) -> Loops.vector(first.length, k -> first[k] + second[k]));
  }

  private static double loss(Vector features, double sign, double[] x) {
    if (x.length == 0) {
      return Double.POSITIVE_INFINITY;
    }
    SparseVector stored = features.toSparse();
    double margin = x[0];
    for (int k = 0; k < stored.indices().length; k++) {
      margin += stored.values()[k] * x[1 + stored.indices()[k]];
    }
    return Math.log1p(Math.exp(-Math.abs(margin))) + Math.max(0, -sign * margin);
  }

  private static double[] withIntercept(double intercept, Vector slopes) {
    return DoubleStream.concat(DoubleStream.of(intercept), Arrays.stream(slopes.toArray()))
        .toArray();
  }
}
