package dev.fulcrum.internal.laplacian;

import dev.fulcrum.internal.DriverStep;
import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A few steps of Chebyshev's iteration on the normalized Laplacian. A graph without a bottleneck
 * needs no more, and it is just there that elimination fills in the most. It takes no memory beside
 * the edges.
 */
final class ChebyshevPreconditioner implements Preconditioner {
  /** A graph that takes more steps than these to rule out a bottleneck is taken to have one. */
  private static final int MOST_LANCZOS_STEPS = 120;

  private static final int STEPS_BETWEEN_CHECKS = 8;

  /** About the chance that a bottleneck's share of the random start is too small to be found. */
  private static final double RISK = 1e-5;

  private final Edges edges;
  private final double[] degrees;
  private final double[] inverseDegrees;
  private final int[] components;
  private final int[] grounds;
  private double lowest;
  private double highest;

  private ChebyshevPreconditioner(Edges edges) {
    this.edges = edges;
    degrees = edges.degrees();
    inverseDegrees = Arrays.stream(degrees).map(degree -> degree > 0 ? 1 / degree : 0).toArray();
    Components joined = Components.of(edges);
    components = joined.labels();
    // The heaviest vertices, for a light one's potential may be so large as to drown all others.
    grounds =
        IntStream.range(0, edges.vertices)
            .filter(vertex -> joined.find(vertex) == vertex)
            .toArray();
    for (int vertex = 0; vertex < degrees.length; vertex++) {
      if (degrees[vertex] > degrees[grounds[components[vertex]]]) {
        grounds[components[vertex]] = vertex;
      }
    }
  }

  /**
   * Empty unless the graph's normalized Laplacian has no eigenvalue near zero, beside its zeros.
   */
  static Optional<Preconditioner> ifWellJoined(Edges edges, long seed) {
    ChebyshevPreconditioner candidate = new ChebyshevPreconditioner(edges);
    return candidate.findSpectrum(seed) ? Optional.of(candidate) : Optional.empty();
  }

  /**
   * Lanczos's iteration on D⁻¹L. It goes on until an eigenvalue near zero would have risen out of
   * the start, which is the sooner the wider the gap that it has found (Kuczyński and Woźniakowski,
   * 1992).
   */
  private boolean findSpectrum(long seed) {
    double[] volumes = sumsByComponent(vertex -> degrees[vertex]);
    SplittableRandom random = new SplittableRandom(seed);
    double[] next =
        Loops.vector(
            degrees.length, vertex -> random.nextDouble(-1, 1) * Math.sqrt(inverseDegrees[vertex]));
    double[] last = new double[degrees.length];
    DenseMatrix tridiagonal = DenseMatrix.zeros(MOST_LANCZOS_STEPS, MOST_LANCZOS_STEPS);
    try (DriverStep progress = DriverStep.start("looking for bottlenecks")) {
      for (int step = 0; step < MOST_LANCZOS_STEPS; step++) {
        double[] x = next;
        double[] moments = sumsByComponent(vertex -> degrees[vertex] * x[vertex]);
        double squares = 0;
        for (int vertex = 0; vertex < x.length; vertex++) {
          x[vertex] -=
              degrees[vertex] > 0 ? moments[components[vertex]] / volumes[components[vertex]] : 0;
          squares += degrees[vertex] * x[vertex] * x[vertex];
        }
        double norm = Math.sqrt(squares);
        if (!(norm > 1e-8)) {
          return false;
        }
        Loops.scale(1 / norm, x, 0, x.length);
        next = edges.times(x);
        double energy = Loops.dot(x, next);
        for (int vertex = 0; vertex < x.length; vertex++) {
          next[vertex] =
              inverseDegrees[vertex] * next[vertex] - energy * x[vertex] - norm * last[vertex];
        }
        last = x;
        tridiagonal.set(step, step, energy);
        if (step > 0) {
          tridiagonal.set(step - 1, step, norm);
        }
        if ((step + 1) % STEPS_BETWEEN_CHECKS == 0) {
          double[] values = Blas.eigensystem(tridiagonal.window(0, step + 1, 0, step + 1)).values();
          lowest = values[0];
          highest = Math.min(2, 1.05 * values[step]);
          double needed = Math.log(Math.sqrt(x.length) / RISK) / (2 * Math.sqrt(lowest / highest));
          if (step + 1 >= needed || !(needed <= MOST_LANCZOS_STEPS)) {
            return step + 1 >= needed;
          }
          progress.advance(step + 1, needed);
        }
      }
    }
    return false;
  }

  @Override
  public int[] grounds() {
    return grounds;
  }

  @Override
  public void solve(VertexVectors currents, VertexVectors potentials) {
    currents.inParallel(
        panel -> solve(currents.data[panel], currents.lanes, potentials.data[panel]));
  }

  /** An odd number of terms keeps M positive even past the highest eigenvalue that was found. */
  private int terms() {
    return (int) (0.8 * Math.sqrt(highest / lowest)) | 1;
  }

  private void solve(double[] currents, int lanes, double[] potentials) {
    int shift = Integer.numberOfTrailingZeros(lanes);
    double[] residual = currents.clone();
    for (int i = 0; i < currents.length; i++) {
      residual[ground(i, lanes)] -= currents[i];
    }
    double centre = (highest + lowest) / 2;
    double radius = (highest - lowest) / 2;
    double ratio = radius / centre;
    double[] step =
        Loops.vector(residual.length, i -> inverseDegrees[i >> shift] * residual[i] / centre);
    double[] sum = step.clone();
    for (int term = 1; term < terms(); term++) {
      Loops.scale(-1, step, 0, step.length);
      edges.addTimes(step, residual, lanes);
      double nextRatio = 1 / (2 * centre / radius - ratio);
      for (int i = 0; i < step.length; i++) {
        step[i] =
            nextRatio * (2 / radius * inverseDegrees[i >> shift] * residual[i] - ratio * step[i]);
        sum[i] += step[i];
      }
      ratio = nextRatio;
    }
    Arrays.setAll(potentials, i -> sum[i] - sum[ground(i, lanes)]);
  }

  /** The place in a panel of the ground that belongs to an entry. */
  private int ground(int entry, int lanes) {
    return grounds[components[entry >> Integer.numberOfTrailingZeros(lanes)]] * lanes
        + (entry & (lanes - 1));
  }

  private double[] sumsByComponent(IntToDoubleFunction terms) {
    return Components.sums(components, grounds.length, terms);
  }
}
