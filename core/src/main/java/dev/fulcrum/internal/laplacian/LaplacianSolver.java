package dev.fulcrum.internal.laplacian;

import dev.fulcrum.AccuracyException;
import dev.fulcrum.internal.solve.ConjugateGradients;
import dev.fulcrum.internal.wording.Flag;
import dev.fulcrum.internal.wording.Message;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Solves LX = B by conjugate gradients, preconditioned by an approximate Cholesky factor, or where
 * the graph is well joined by a polynomial. Prepare once, solve often.
 *
 * <p>Each vector of B must sum to zero on each component. Each solution is zero at one vertex of
 * each component.
 */
public final class LaplacianSolver {
  /** About the bytes that factoring takes at its peak, the edges included. */
  public static final int BYTES_PER_EDGE = 150;

  /** Fewer edges are factored without asking whether they need it. */
  private static final int QUICKLY_FACTORED = 200_000;

  private static final int MAX_ITERATIONS = 2_000;

  private static final double ROUGH_TOLERANCE = 1e-2;
  private static final int ROUGH_ITERATIONS = 40;

  private final Edges edges;
  private final Preconditioner factor;
  private final int[] grounds;

  /** Factors the graph. */
  public LaplacianSolver(Edges edges, long seed) {
    this(edges, new ApproximateCholesky(edges, seed));
  }

  private LaplacianSolver(Edges edges, Preconditioner factor) {
    this.edges = edges;
    this.factor = factor;
    this.grounds = factor.grounds();
  }

  /** A solver without a factor; empty if the graph has a bottleneck, and so needs one. */
  public static Optional<LaplacianSolver> ifWellJoined(Edges edges, long seed) {
    return ChebyshevPreconditioner.ifWellJoined(edges, seed)
        .map(polynomial -> new LaplacianSolver(edges, polynomial));
  }

  /** The cheaper of the two. */
  public static LaplacianSolver of(Edges edges, long seed) {
    return (edges.size() <= QUICKLY_FACTORED
            ? Optional.<LaplacianSolver>empty()
            : ifWellJoined(edges, seed))
        .orElseGet(() -> new LaplacianSolver(edges, seed));
  }

  /** The graph that was factored. */
  public Edges edges() {
    return edges;
  }

  /**
   * Solves in the factored graph, or in one that it is a sparsifier of.
   *
   * @param currents B, which is used up
   * @param tolerance for the relative residual, and also for the relative error in energy, which
   *     the residual would not show across a weak edge
   */
  public VertexVectors solve(Laplacian graph, VertexVectors currents, double tolerance) {
    VertexVectors potentials = currents.zeros();
    if (!iterate(graph, currents, potentials, tolerance, MAX_ITERATIONS)) {
      throw new AccuracyException(
          Message.of(
              "Cannot solve in the graph: conjugate gradients did not converge. Try another %s, or narrow the range of the weights.",
              Flag.SEED));
    }
    return potentials;
  }

  /** One application of the factor alone: roughly L⁺B. */
  public VertexVectors precondition(VertexVectors currents) {
    VertexVectors potentials = currents.zeros();
    factor.solve(currents, potentials);
    return potentials;
  }

  /** L⁺B to about two digits, or as far as a few dozen iterations get. */
  public VertexVectors solveRoughly(VertexVectors currents) {
    VertexVectors potentials = currents.zeros();
    iterate(edges, currents.zeros().plus(currents), potentials, ROUGH_TOLERANCE, ROUGH_ITERATIONS);
    return potentials;
  }

  private boolean iterate(
      Laplacian graph,
      VertexVectors currents,
      VertexVectors potentials,
      double tolerance,
      int most) {
    drainGrounds(currents);
    double[] firstSquares = currents.dots(currents);
    ConjugateGradients.LinearSystem<VertexVectors> system =
        new ConjugateGradients.LinearSystem<>() {
          @Override
          public VertexVectors times(VertexVectors direction) {
            return graph.times(direction);
          }

          @Override
          public void precondition(VertexVectors residual, VertexVectors target) {
            drainGrounds(residual);
            factor.solve(residual, target);
          }

          @Override
          public boolean isSolved(
              VertexVectors residual, double[] energies, double[] firstEnergies) {
            return hasFallen(energies, firstEnergies, tolerance)
                && hasFallen(residual.dots(residual), firstSquares, tolerance);
          }
        };
    return ConjugateGradients.iterate(system, currents, potentials, most);
  }

  /** Vectors that hold about as much energy in every direction, to start an iteration from. */
  VertexVectors randomPotentials(int count, long seed) {
    // Currents of random sizes, since in a small, regular graph signs alone can miss an eigenspace.
    SplittableRandom random = new SplittableRandom(seed);
    return precondition(
        edges
            .scaled(edge -> random.nextDouble(0.25, 1.75))
            .randomCurrents(count, random.nextLong()));
  }

  /** What reaches a ground is only rounding, which no step could remove. */
  private void drainGrounds(VertexVectors currents) {
    for (double[] panel : currents.data) {
      for (int ground : grounds) {
        Arrays.fill(panel, ground * currents.lanes, (ground + 1) * currents.lanes, 0);
      }
    }
  }

  private static boolean hasFallen(double[] squares, double[] first, double tolerance) {
    return IntStream.range(0, squares.length)
        .allMatch(lane -> squares[lane] <= tolerance * tolerance * first[lane]);
  }
}
