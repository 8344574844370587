package dev.fulcrum.benchmarks;

import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.signal.SparseVectors;
import dev.fulcrum.recovery.Algorithm;
import dev.fulcrum.recovery.Measurer;
import dev.fulcrum.recovery.Recovered;
import dev.fulcrum.recovery.Recovery;
import dev.fulcrum.recovery.Sensing;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/** Recovery at sizes where no matrix fits: from Fourier samples, and from a tall table. */
final class LargeRecovery {
  private LargeRecovery() {}

  static List<Benchmark> all() {
    BiFunction<double[], double[], String> error =
        (answer, last) ->
            String.format(
                Locale.US,
                "%s; %.0e; %.0f",
                answer[0] == 1 ? "exact" : "wrong",
                answer[1],
                answer[2]);
    String columns = "support; relative error; passes";
    return List.of(
        new Benchmark(
            "recover-fourier",
            new DataSet.Unstored("1,000 non-zeros among 2^20, from 20,000 Fourier samples"),
            "1g",
            columns,
            error,
            Stream.of(Algorithm.BP, Algorithm.IHT, Algorithm.SP)
                .map(LargeRecovery::fourier)
                .toList()),
        new Benchmark(
            "recover-tall",
            new DataSet.Unstored("20 non-zeros from 2,000,000 x 1,000, made afresh in each pass"),
            "2g",
            columns,
            error,
            Stream.of(Algorithm.BP, Algorithm.OMP).map(LargeRecovery::tall).toList()));
  }

  private static Contender fourier(Algorithm algorithm) {
    return new Contender(
        "Fulcrum " + Text.name(algorithm),
        List::of,
        (spark, path) -> {
          int shrink = DataSet.isWarmUp(path) ? 32 : 1;
          double[] x =
              GaussianRecovery.signal((1 << 20) / shrink, 1_000 / shrink, new SplittableRandom(1));
          Dataset<Row> samples =
              Measurer.of(spark, x).operator(Sensing.FOURIER).rows(20_000 / shrink).run();
          return judge(
              Recovery.of(samples)
                  .operator(Sensing.FOURIER)
                  .length(x.length)
                  .algorithm(algorithm)
                  .sparsity(1_000 / shrink)
                  .run(),
              x);
        });
  }

  private static Contender tall(Algorithm algorithm) {
    return new Contender(
        "Fulcrum " + Text.name(algorithm),
        List::of,
        (spark, path) -> {
          double[] x = GaussianRecovery.signal(1_000, 20, new SplittableRandom(1));
          JavaRDD<Row> rows =
              spark
                  .range(0, DataSet.isWarmUp(path) ? 20_000 : 2_000_000, 1, 8)
                  .javaRDD()
                  .map(
                      row -> {
                        SplittableRandom random = new SplittableRandom(row).split();
                        double scale = Math.exp(random.nextGaussian());
                        double[] a =
                            Loops.vector(x.length, j -> scale * (random.nextDouble() - 0.5));
                        return RowFactory.create(row, Vectors.dense(a), Loops.dot(a, x));
                      });
          Dataset<Row> table =
              spark.createDataFrame(
                  rows,
                  new StructType()
                      .add("id", "long")
                      .add("features", SQLDataTypes.VectorType())
                      .add("label", "double"));
          return judge(Recovery.of(table).id("id").label("label").algorithm(algorithm).run(), x);
        });
  }

  private static double[] judge(Recovered found, double[] truth) {
    return new double[] {
      Arrays.equals(found.support(), SparseVectors.support(truth)) ? 1 : 0,
      GaussianRecovery.error(found.signal(), truth),
      found.summary().passes()
    };
  }
}
