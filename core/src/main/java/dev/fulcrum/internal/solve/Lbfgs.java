package dev.fulcrum.internal.solve;

import dev.fulcrum.internal.linalg.Loops;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Minimizes a smooth function by limited-memory BFGS, with steps halved until they gain. The
 * direction comes from the two-loop recursion (Liu and Nocedal, 1989).
 */
public final class Lbfgs {
  private static final int MEMORY = 12;
  private static final double SUFFICIENT = 1e-4;
  private static final double SHORTEST = 1e-9;

  /** A function that writes its gradient, and returns its value. */
  public interface Objective {
    double at(double[] x, double[] gradient);
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record CorrectionPair(double[] step, double[] change, double curvature) {}

  private Lbfgs() {}

  /**
   * Returns the best point after at most this many evaluations.
   *
   * @param reach the most that any entry may move in one step
   */
  public static double[] minimize(
      Objective objective, double[] start, double reach, int evaluations) {
    double[] x = start;
    double[] gradient = new double[x.length];
    double value = objective.at(x, gradient);
    List<CorrectionPair> pairs = new ArrayList<>();
    double[] direction = direction(gradient, pairs, reach);
    double length = 1;
    for (int used = 1;
        used < evaluations && length > SHORTEST && Loops.dot(direction, gradient) < 0;
        used++) {
      double[] next = Loops.combine(List.of(x, direction), new double[] {1, length}, x.length);
      double[] nextGradient = new double[x.length];
      double nextValue = objective.at(next, nextGradient);
      if (nextValue < value + SUFFICIENT * length * Loops.dot(direction, gradient)) {
        remember(pairs, difference(next, x), difference(nextGradient, gradient));
        x = next;
        gradient = nextGradient;
        value = nextValue;
        direction = direction(gradient, pairs, reach);
        length = 1;
      } else {
        length /= 2;
      }
    }
    return x;
  }

  private static void remember(List<CorrectionPair> pairs, double[] step, double[] change) {
    double curvature = Loops.dot(step, change);
    if (curvature > 1e-10 * Loops.norm(step) * Loops.norm(change)) {
      pairs.add(new CorrectionPair(step, change, curvature));
    }
    if (pairs.size() > MEMORY) {
      pairs.remove(0);
    }
  }

  private static double[] direction(double[] gradient, List<CorrectionPair> pairs, double reach) {
    double[] direction = difference(new double[gradient.length], gradient);
    double[] shares = new double[pairs.size()];
    for (int k = pairs.size() - 1; k >= 0; k--) {
      shares[k] = Loops.dot(pairs.get(k).step, direction) / pairs.get(k).curvature;
      Loops.addScaled(-shares[k], pairs.get(k).change, direction);
    }
    if (!pairs.isEmpty()) {
      CorrectionPair last = pairs.get(pairs.size() - 1);
      Loops.scale(
          last.curvature / Loops.dot(last.change, last.change), direction, 0, direction.length);
    }
    for (int k = 0; k < pairs.size(); k++) {
      Loops.addScaled(
          shares[k] - Loops.dot(pairs.get(k).change, direction) / pairs.get(k).curvature,
          pairs.get(k).step,
          direction);
    }
    double longest = Arrays.stream(direction).map(Math::abs).max().orElse(0);
    if (longest > (pairs.isEmpty() ? 0 : reach)) {
      Loops.scale((pairs.isEmpty() ? reach / 4 : reach) / longest, direction, 0, direction.length);
    }
    return direction;
  }

  private static double[] difference(double[] x, double[] y) {
    return Loops.combine(List.of(x, y), new double[] {1, -1}, x.length);
  }
}
