package dev.fulcrum.internal.laplacian;

import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Eigensystem;
import dev.fulcrum.internal.linalg.Loops;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Extreme eigenvalues of Ax = θLx, for a Laplacian L and a symmetric A that vanishes on L's null
 * space. (Morgan and Scott, 1986.)
 *
 * <p>This is block Lanczos with the solves in L replaced by one application of an approximate
 * factor, which is known as the generalized Davidson method. A step takes one product with L. The
 * values approach the extremes from inside.
 */
final class DavidsonEigensolver {
  /** A direction is dropped if the basis explains all but this share of its energy. */
  private static final double DEPENDENT = 1e-12;

  private static final int MOST_MISSES = 20;

  /**
   * An approximate eigenpair, with xᵀLx = 1.
   *
   * @param residual about the distance from the value to a true eigenvalue
   */
  @SuppressWarnings("ArrayRecordComponent")
  record RitzPair(double value, double[] vector, double residual, double[] correction) {}

  /** A vector x of the basis, which is orthonormal in L, with Lx and Ax. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Member(double[] x, double[] lx, double[] ax) {}

  private final UnaryOperator<VertexVectors> operator;
  private final Laplacian laplacian;
  private final LaplacianSolver solver;
  private final int lowest;
  private final int highest;
  private final DenseMatrix projected;
  private List<Member> basis = new ArrayList<>();
  private List<RitzPair> pairs = List.of();

  /**
   * Takes the first step, from random vectors.
   *
   * @param solver for L, or for a sparsifier of it
   * @param lowest how many pairs are wanted at the low end
   */
  DavidsonEigensolver(
      UnaryOperator<VertexVectors> operator,
      Laplacian laplacian,
      LaplacianSolver solver,
      int lowest,
      int highest,
      long seed) {
    this.operator = operator;
    this.laplacian = laplacian;
    this.solver = solver;
    this.lowest = lowest;
    this.highest = highest;
    this.projected = DenseMatrix.zeros(capacity(lowest + highest), capacity(lowest + highest));
    SplittableRandom seeds = new SplittableRandom(seed);
    // Currents of random sizes, since in a small, regular graph signs alone can miss an eigenspace.
    Edges jittered = solver.edges().scaled(edge -> seeds.nextDouble(0.25, 1.75));
    for (int misses = 0; basis.size() < lowest + highest && misses < MOST_MISSES; ) {
      int count = Math.min(Laplacian.MOST_PROBES, lowest + highest - basis.size());
      misses +=
          extend(vectors(solver.precondition(jittered.randomCurrents(count, seeds.nextLong()))))
              ? 0
              : 1;
    }
  }

  /** The bytes that finding this many pairs takes. */
  static double bytes(int vertices, int pairs) {
    return 5.0 * Double.BYTES * vertices * capacity(pairs);
  }

  /** In rising order. They are fewer than were wanted if L's rank is less. */
  List<RitzPair> pairs() {
    return pairs;
  }

  /**
   * Improves the pairs that pass the test. Returns false if there are none, or if the basis cannot
   * grow.
   */
  boolean improve(Predicate<RitzPair> isRough) {
    List<double[]> corrections = pairs.stream().filter(isRough).map(RitzPair::correction).toList();
    return !corrections.isEmpty() && extend(corrections);
  }

  private static int capacity(int pairs) {
    return 4 * pairs + 24;
  }

  private boolean extend(List<double[]> directions) {
    if (basis.size() + directions.size() > projected.rows()) {
      restart();
    }
    // Orthogonal first, so that little cancels once the products have been taken.
    List<double[]> fresh =
        directions.parallelStream().map(this::orthogonalized).filter(Objects::nonNull).toList();
    if (fresh.isEmpty()) {
      return false;
    }
    VertexVectors panels = VertexVectors.of(fresh);
    VertexVectors energies = laplacian.times(panels);
    VertexVectors images = operator.apply(panels);
    int before = basis.size();
    for (int k = 0; k < fresh.size(); k++) {
      add(new Member(fresh.get(k), energies.vector(k), images.vector(k)), before);
    }
    if (basis.size() > before) {
      findPairs();
    }
    return basis.size() > before;
  }

  private double @Nullable [] orthogonalized(double[] direction) {
    double[] x = direction.clone();
    for (int sweep = 0; sweep < 2; sweep++) {
      basis.forEach(member -> Loops.addScaled(-Loops.dot(member.lx, x), member.x, x));
    }
    return Loops.dot(x, x) > DEPENDENT * DEPENDENT * Loops.dot(direction, direction) ? x : null;
  }

  /** Adds a vector that is orthogonal already to the first few members. */
  private void add(Member next, int orthogonalTo) {
    double before = Loops.dot(next.x, next.lx);
    for (int sweep = 0; sweep < 2; sweep++) {
      for (Member member : basis.subList(orthogonalTo, basis.size())) {
        addScaled(-Loops.dot(member.lx, next.x), member, next);
      }
    }
    double energy = Loops.dot(next.x, next.lx);
    if (energy > DEPENDENT * before && energy > 0) {
      Stream.of(next.x, next.lx, next.ax)
          .forEach(vector -> Loops.scale(1 / Math.sqrt(energy), vector, 0, vector.length));
      basis.add(next);
      int last = basis.size() - 1;
      IntStream.rangeClosed(0, last)
          .parallel()
          .forEach(i -> projected.set(i, last, Loops.dot(basis.get(i).x, next.ax)));
    }
  }

  private void findPairs() {
    Eigensystem system = Blas.eigensystem(projected.window(0, basis.size(), 0, basis.size()));
    int[] wanted = ends(lowest, highest);
    List<Member> best = combinations(system, wanted);
    for (int k = 0; k < wanted.length; k++) {
      Loops.addScaled(-system.values()[wanted[k]], best.get(k).lx, best.get(k).ax);
    }
    List<double[]> residuals = best.stream().map(Member::ax).toList();
    List<double[]> corrections = vectors(solver.precondition(VertexVectors.of(residuals)));
    pairs =
        IntStream.range(0, wanted.length)
            .mapToObj(
                k ->
                    new RitzPair(
                        system.values()[wanted[k]],
                        best.get(k).x,
                        Math.sqrt(Math.abs(Loops.dot(residuals.get(k), corrections.get(k)))),
                        corrections.get(k)))
            .toList();
  }

  /** Keeps the best approximations, and their nearest rivals. */
  private void restart() {
    Eigensystem system = Blas.eigensystem(projected.window(0, basis.size(), 0, basis.size()));
    int[] kept = ends(lowest == 0 ? 0 : 2 * lowest + 4, highest == 0 ? 0 : 2 * highest + 4);
    basis = new ArrayList<>(combinations(system, kept));
    for (int i = 0; i < kept.length; i++) {
      projected.clearRow(i);
      projected.set(i, i, system.values()[kept[i]]);
    }
  }

  private int[] ends(int low, int high) {
    return IntStream.range(0, basis.size())
        .filter(k -> k < low || k >= basis.size() - high)
        .toArray();
  }

  private List<Member> combinations(Eigensystem system, int[] chosen) {
    int n = laplacian.vertices();
    return Arrays.stream(chosen)
        .parallel()
        .mapToObj(
            k -> {
              Member sum = new Member(new double[n], new double[n], new double[n]);
              for (int i = 0; i < basis.size(); i++) {
                addScaled(system.vectors().get(k, i), basis.get(i), sum);
              }
              return sum;
            })
        .toList();
  }

  private static void addScaled(double scale, Member term, Member sum) {
    Loops.addScaled(scale, term.x, sum.x);
    Loops.addScaled(scale, term.lx, sum.lx);
    Loops.addScaled(scale, term.ax, sum.ax);
  }

  private static List<double[]> vectors(VertexVectors panels) {
    return IntStream.range(0, panels.count()).mapToObj(panels::vector).toList();
  }
}
