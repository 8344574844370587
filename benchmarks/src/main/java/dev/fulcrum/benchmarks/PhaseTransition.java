package dev.fulcrum.benchmarks;

import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.page.Chart;
import dev.fulcrum.internal.signal.RecoveryGoal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;

/**
 * Draws the sparsity up to which each algorithm succeeds, beside Donoho and Tanner's limit for
 * basis pursuit.
 */
final class PhaseTransition {
  private static final int LENGTH = 500;
  private static final int TRIALS = 11;
  private static final double[] SHARES = Loops.vector(9, k -> (k + 1) / 10.0);

  private PhaseTransition() {}

  static Benchmark benchmark() {
    return new Benchmark(
        "recover-transition",
        new DataSet.Unstored("Gaussian matrices of 500 columns; draws phase-transition.svg"),
        "2g",
        "greatest distance of bp from the curve",
        (answer, last) -> String.format(Locale.US, "%.3f", answer[0]),
        List.of(
            new Contender(
                "Fulcrum",
                List::of,
                (spark, path) -> DataSet.isWarmUp(path) ? new double[1] : draw())));
  }

  private static double[] draw() {
    double[] fine = Loops.vector(99, k -> (k + 1) / 100.0);
    Chart chart =
        new Chart(
                "Half of the signals are recovered below each line",
                "measurements / length",
                "non-zeros / measurements")
            .line(
                "Donoho and Tanner",
                fine,
                Arrays.stream(fine).map(PhaseTransition::limit).toArray());
    double distance = 0;
    for (RecoveryGoal.Strategy method :
        List.of(
            RecoveryGoal.Strategy.L1,
            RecoveryGoal.Strategy.OMP,
            RecoveryGoal.Strategy.SP,
            RecoveryGoal.Strategy.COSAMP,
            RecoveryGoal.Strategy.IHT)) {
      double[] found =
          Arrays.stream(SHARES)
              .map(share -> halfway(method, (int) Math.round(share * LENGTH)))
              .toArray();
      chart.dottedLine(
          method == RecoveryGoal.Strategy.L1 ? "bp" : Text.name(method), SHARES, found);
      distance =
          method == RecoveryGoal.Strategy.L1
              ? IntStream.range(0, found.length)
                  .mapToDouble(k -> Math.abs(found[k] - limit(SHARES[k])))
                  .max()
                  .orElseThrow()
              : distance;
    }
    Benchmarks.save("phase-transition.svg", chart);
    return new double[] {distance};
  }

  /** Bisects for the share of non-zeros at which half of the trials succeed. */
  private static double halfway(RecoveryGoal.Strategy method, int rows) {
    int good = 1;
    int bad = rows;
    while (bad - good > 1 + rows / 200) {
      int nonZeros = (good + bad) / 2;
      long successes =
          IntStream.range(0, TRIALS)
              .parallel()
              .filter(
                  trial -> {
                    SplittableRandom random = new SplittableRandom(1_000L * rows + trial);
                    double[] x = GaussianRecovery.signal(LENGTH, nonZeros, random);
                    return GaussianRecovery.error(
                            GaussianRecovery.solve(
                                GaussianRecovery.system(rows, x, random), method, nonZeros),
                            x)
                        < 1e-6;
                  })
              .count();
      good = successes > TRIALS / 2 ? nonZeros : good;
      bad = successes > TRIALS / 2 ? bad : nonZeros;
    }
    return (good + bad) / 2.0 / rows;
  }

  /** The greatest (1 − 2g/δ) / (1 + z² − 2g) over z, where g = (1 + z²)·Φ(−z) − z·φ(z). */
  private static double limit(double share) {
    var normal = new NormalDistribution();
    return IntStream.range(1, 500)
        .mapToDouble(k -> k / 100.0)
        .map(
            z -> {
              double g = (1 + z * z) * normal.cumulativeProbability(-z) - z * normal.density(z);
              return (1 - 2 * g / share) / (1 + z * z - 2 * g);
            })
        .max()
        .orElseThrow();
  }
}
