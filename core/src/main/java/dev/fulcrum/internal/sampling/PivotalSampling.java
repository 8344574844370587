package dev.fulcrum.internal.sampling;

import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Draws exactly N items, each with its own probability, so that neighbours compete for a place:
 * pivotal sampling over a tree of median splits (Shimizu, Cheng, Musco and Weare, "Improved active
 * learning via dependent leverage score sampling", 2024).
 */
public final class PivotalSampling {
  private static final int POWER_STEPS = 4;
  private static final int NONE = -1;

  private final DenseMatrix points;
  private final double[] shares;
  private final double[] masses;
  private final SplittableRandom random;

  private PivotalSampling(DenseMatrix points, double[] probabilities, long seed) {
    this.points = points;
    this.shares = probabilities.clone();
    this.masses = probabilities;
    this.random = new SplittableRandom(seed);
  }

  /** Probabilities in proportion to the sizes, but at most 1, that sum to the count. */
  public static double[] probabilities(double[] sizes, int count) {
    int[] rising = Loops.order(sizes);
    double[] below = new double[sizes.length + 1];
    IntStream.range(0, sizes.length).forEach(k -> below[k + 1] = below[k] + sizes[rising[k]]);
    int open = sizes.length;
    while (open > 0
        && sizes.length - open < count
        && sizes[rising[open - 1]] * (count - (sizes.length - open)) >= below[open]) {
      open--;
    }
    double[] probabilities = new double[sizes.length];
    for (int k = 0; k < sizes.length; k++) {
      probabilities[rising[k]] =
          k >= open
              ? 1
              : Math.min(1, sizes[rising[k]] * (count - (sizes.length - open)) / below[open]);
    }
    return probabilities;
  }

  /** The chosen items, rising. The probabilities must sum to a whole number. */
  public static int[] draw(DenseMatrix points, double[] probabilities, long seed) {
    PivotalSampling pivotal = new PivotalSampling(points, probabilities, seed);
    pivotal.compete(
        IntStream.range(0, probabilities.length)
            .filter(i -> probabilities[i] > 0 && probabilities[i] < 1)
            .toArray());
    // The last contestant is left with 0 or 1, but for rounding.
    return IntStream.range(0, probabilities.length).filter(i -> pivotal.shares[i] > 0.5).toArray();
  }

  /** Settles all of some items but one, and returns that one. */
  private int compete(int[] items) {
    if (items.length <= 1) {
      return items.length == 0 ? NONE : items[0];
    }
    int[] sorted = alongWidestDirection(items);
    int first = compete(Arrays.copyOfRange(sorted, 0, items.length / 2));
    int second = compete(Arrays.copyOfRange(sorted, items.length / 2, items.length));
    double sum = shares[first] + shares[second];
    boolean firstLeads =
        random.nextDouble() < (sum < 1 ? shares[first] / sum : (1 - shares[second]) / (2 - sum));
    int leader = firstLeads ? first : second;
    int other = firstLeads ? second : first;
    shares[leader] = Math.min(1, sum);
    shares[other] = sum - shares[leader];
    return sum < 1 ? leader : other;
  }

  private int[] alongWidestDirection(int[] items) {
    double[] weights = Arrays.stream(items).mapToDouble(i -> masses[i]).toArray();
    double total = Arrays.stream(weights).sum();
    DenseMatrix own = points.rows(items);
    double[] direction = random.doubles(points.columns(), -1, 1).toArray();
    double[] positions = own.times(DenseMatrix.column(direction)).columnValues(0);
    for (int step = 0; step < POWER_STEPS; step++) {
      double[] last = positions;
      double mean = Loops.dot(weights, last) / total;
      Arrays.fill(direction, 0);
      own.addTransposeTimes(
          DenseMatrix.column(
              IntStream.range(0, items.length)
                  .mapToDouble(k -> weights[k] / total * (last[k] - mean))
                  .toArray()),
          DenseMatrix.column(direction));
      positions = own.times(DenseMatrix.column(direction)).columnValues(0);
    }
    double least = Arrays.stream(positions).min().orElseThrow();
    return Arrays.stream(
            Loops.order(Arrays.stream(positions).map(position -> position - least).toArray()))
        .map(k -> items[k])
        .toArray();
  }
}
