package dev.fulcrum.benchmarks;

import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.signal.MatrixOperator;
import dev.fulcrum.internal.signal.Recoverer;
import dev.fulcrum.internal.signal.RecoveryGoal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;

/**
 * Twenty signals from 1,024 Gaussian measurements of 4,096 entries, beside PyPI's spgl1 and
 * scikit-learn.
 */
record GaussianRecovery(int nonZeros) implements DataSet {
  private static final int ROWS = 1_024;
  private static final int LENGTH = 4_096;
  private static final int TRIALS = 20;

  static List<Benchmark> all() {
    return List.of(
        benchmark(
            "recover-bp",
            220,
            List.of(
                fulcrum(RecoveryGoal.Strategy.L1, 220),
                Contender.python("spgl1", "recover.py", "spgl1"))),
        benchmark(
            "recover-greedy",
            100,
            List.of(
                fulcrum(RecoveryGoal.Strategy.OMP, 100),
                Contender.python("scikit-learn OMP", "recover.py", "omp"),
                fulcrum(RecoveryGoal.Strategy.IHT, 100),
                fulcrum(RecoveryGoal.Strategy.COSAMP, 100),
                fulcrum(RecoveryGoal.Strategy.SP, 100))));
  }

  private static Benchmark benchmark(String name, int nonZeros, List<Contender> contenders) {
    return new Benchmark(
        name,
        new GaussianRecovery(nonZeros),
        "4g",
        "errors under 1e-6; median error",
        (errors, last) ->
            String.format(
                Locale.US,
                "%d of %d; %.0e",
                Arrays.stream(errors).filter(error -> error < 1e-6).count(),
                errors.length,
                Arrays.stream(errors).sorted().toArray()[errors.length / 2]),
        contenders);
  }

  @Override
  public String name() {
    return "gaussian-" + nonZeros;
  }

  @Override
  public String description() {
    return "20 signals of "
        + nonZeros
        + " non-zeros, each with its own Gaussian matrix of 1,024 x 4,096";
  }

  @Override
  public void generate(SparkSession spark) {
    for (int trial = 0; trial < TRIALS; trial++) {
      SplittableRandom random = new SplittableRandom(1_000L * nonZeros + trial);
      double[] x = signal(LENGTH, nonZeros, random);
      double[] system = system(ROWS, x, random).array();
      for (String folder : trial < 2 ? List.of(warmUpPath(), path()) : List.of(path())) {
        Doubles.write(folder, "signal-" + trial, x);
        Doubles.write(folder, "system-" + trial, system);
      }
    }
    Doubles.write(path(), "_SUCCESS", new double[0]);
  }

  /** Normal values at random places. */
  static double[] signal(int length, int nonZeros, SplittableRandom random) {
    double[] x = new double[length];
    Arrays.stream(random.ints(0, length).distinct().limit(nonZeros).toArray())
        .forEach(j -> x[j] = random.nextGaussian());
    return x;
  }

  /** [A b], with columns of norm 1. */
  static DenseMatrix system(int rows, double[] x, SplittableRandom random) {
    DenseMatrix system = DenseMatrix.zeros(rows, x.length + 1);
    for (int j = 0; j < x.length; j++) {
      double[] column = Loops.vector(rows, i -> random.nextGaussian());
      double norm = Loops.norm(column);
      for (int i = 0; i < rows; i++) {
        system.set(i, j, column[i] / norm);
        system.add(i, x.length, x[j] * column[i] / norm);
      }
    }
    return system;
  }

  /** In blocks of the height that a table is read in. */
  static double[] solve(DenseMatrix system, RecoveryGoal.Strategy method, int nonZeros) {
    int length = system.columns() - 1;
    List<DenseMatrix> blocks =
        IntStream.iterate(0, first -> first < system.rows(), first -> first + 256)
            .mapToObj(first -> system.rowWindow(first, Math.min(256, system.rows() - first)))
            .toList();
    return Recoverer.solve(
            new MatrixOperator(MatrixOperator.Rows.of(blocks), length),
            new RecoveryGoal(method, nonZeros, 0, 0, Loops.vector(length, j -> 1), 20_000))
        .x();
  }

  static double error(double[] found, double[] truth) {
    return Loops.norm(Loops.vector(truth.length, j -> found[j] - truth[j])) / Loops.norm(truth);
  }

  private static Contender fulcrum(RecoveryGoal.Strategy method, int nonZeros) {
    return new Contender(
        "Fulcrum " + (method == RecoveryGoal.Strategy.L1 ? "bp" : Text.name(method)),
        List::of,
        (spark, path) -> {
          double[] answer = new double[1 + (DataSet.isWarmUp(path) ? 2 : TRIALS)];
          for (int trial = 0; trial < answer.length - 1; trial++) {
            DenseMatrix system =
                DenseMatrix.wrap(Doubles.read(path, "system-" + trial), ROWS, LENGTH + 1);
            long start = System.nanoTime();
            double[] x = solve(system, method, nonZeros);
            answer[0] += (System.nanoTime() - start) / 1e9;
            answer[1 + trial] = error(x, Doubles.read(path, "signal-" + trial));
          }
          return answer;
        },
        true);
  }
}
