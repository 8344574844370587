package dev.fulcrum.internal.laplacian;

import dev.fulcrum.Certificate;
import dev.fulcrum.internal.laplacian.DavidsonEigensolver.RitzPair;
import java.util.List;
import java.util.stream.IntStream;

/** Estimates the extremes of xᵀHx / xᵀLx, for a sample H of a graph L. */
public final class DistortionEstimate {
  /**
   * The iteration stops when both residuals are this share of the distortion. The values' errors
   * are far less.
   */
  private static final double TOLERANCE = 0.06;

  /**
   * An extreme that stands apart from the rest takes this many steps to rise out of a random start.
   */
  private static final int LEAST_STEPS = 16;

  private static final int MOST_STEPS = 100;

  private DistortionEstimate() {}

  public static double bytes(int vertices) {
    return DavidsonEigensolver.bytes(vertices, 2);
  }

  /**
   * Takes one product with the graph in each of some 25 steps.
   *
   * @param solver for the graph, or for a generous sample of it
   */
  public static Certificate estimate(
      Edges sample, Laplacian graph, LaplacianSolver solver, long seed) {
    DavidsonEigensolver iteration =
        new DavidsonEigensolver(sample::times, graph, solver, 1, 1, seed);
    for (int step = 1; step < MOST_STEPS; step++) {
      double limit = TOLERANCE * certificate(iteration.pairs()).epsilon();
      boolean converged =
          step >= LEAST_STEPS
              && iteration.pairs().stream().allMatch(pair -> pair.residual() <= limit);
      if (converged || !iteration.improve(pair -> pair.residual() > 1e-9)) {
        break;
      }
    }
    return certificate(iteration.pairs());
  }

  /** A lower bound on ε that takes no pass: the worst distortion of a single vertex's cut. */
  public static double ofDegrees(Edges sample, double[] degrees) {
    double[] sampled = sample.degrees();
    return IntStream.range(0, degrees.length)
        .filter(vertex -> degrees[vertex] > 0)
        .mapToDouble(vertex -> Math.abs(sampled[vertex] / degrees[vertex] - 1))
        .max()
        .orElse(0);
  }

  private static Certificate certificate(List<RitzPair> pairs) {
    return new Certificate(
        Math.max(0, pairs.get(0).value()),
        pairs.get(pairs.size() - 1).value(),
        Certificate.Kind.ESTIMATE);
  }
}
