package dev.fulcrum.internal.signal;

import static java.util.Objects.requireNonNull;

import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.solve.ConjugateGradients;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * An operator while an algorithm works on it: products with sparse vectors, least squares on a
 * support, and the count of iterations.
 *
 * <p>Columns of AᵀA are kept while that is the cheaper way to multiply. They are fetched together
 * with those that the algorithm expects to need, so most iterations never read the matrix.
 */
final class RecoveryWorkspace {
  private static final double CACHE_SHARE = 0.25;
  private static final double SOLVED = 1e-14;
  private static final int REFINEMENTS = 2;

  /** An entry that explains less than this share of ‖b‖ is rounding. */
  private static final double NEGLIGIBLE = 1e-10;

  final Operator operator;
  final RecoveryGoal goal;
  final int length;
  final double[] norms;

  /** Aᵀb and ‖b‖. */
  final double[] correlations;

  final double size;

  private final int capacity;
  private final Map<Integer, double[]> cache = new LinkedHashMap<>(16, 0.75f, true);
  private final List<Double> history = new ArrayList<>();
  private boolean exhausted;

  RecoveryWorkspace(Operator operator, RecoveryGoal goal) {
    this.operator = operator;
    this.goal = goal;
    length = operator.length();
    norms = operator.columnNorms();
    Operator.Residual start = operator.residual(new double[length]);
    correlations = start.correlations();
    size = start.norm();
    capacity =
        (int)
            Math.max(
                1,
                Math.min(
                    CACHE_SHARE * Runtime.getRuntime().maxMemory() / Double.BYTES / (length + 1.0),
                    operator.productCost() / length));
  }

  /** Notes an iteration's residual. Returns whether another iteration is allowed. */
  boolean proceed(double residual) {
    history.add(size == 0 ? 0 : residual / size);
    exhausted = history.size() >= goal.mostIterations();
    return !exhausted;
  }

  RecoveryOutcome outcome(double[] x) {
    double residual = operator.residual(x).norm();
    return new RecoveryOutcome(x, residual, !exhausted, goal.accepts(residual, size), history);
  }

  boolean isExact(double residual) {
    return residual <= RecoveryGoal.EXACT * size;
  }

  /** A correlation with column j, as if that column had norm 1. */
  double normalized(double[] values, int j) {
    return norms[j] == 0 ? 0 : Math.abs(values[j]) / norms[j];
  }

  /** Column j of AᵀA. If it has to be fetched, so are the next most promising ones. */
  double[] gramColumn(int j, IntToDoubleFunction promise) {
    if (!cache.containsKey(j)) {
      int more = Math.min(operator.batch(), capacity) - 1;
      fetch(
          SparseVectors.union(
              new int[] {j},
              Loops.largest(
                  more == 0 ? 0 : length,
                  more,
                  k -> cache.containsKey(k) ? 0 : promise.applyAsDouble(k))));
    }
    return requireNonNull(cache.get(j));
  }

  /** AᵀAx, for the x with these values on a support. */
  double[] normalTimes(int[] support, double[] values) {
    if (!keeps(support)) {
      return operator.normalTimes(SparseVectors.scatter(length, support, values));
    }
    return Loops.combine(columns(support), values, length);
  }

  /** Aᵀ(b − Ax). */
  double[] gradient(int[] support, double[] values) {
    double[] product = normalTimes(support, values);
    Arrays.setAll(product, j -> correlations[j] - product[j]);
    return product;
  }

  /** ‖b − Ax‖ from that gradient, good to 10⁻⁸‖b‖. */
  double residual(int[] support, double[] values, double[] gradient) {
    return Math.sqrt(
        Math.max(
            0,
            size * size
                - Loops.dot(values, SparseVectors.gather(correlations, support))
                - Loops.dot(values, SparseVectors.gather(gradient, support))));
  }

  /** The least-squares values on a support, from a guess. */
  double[] fit(int[] support, double[] guess) {
    double[] values = guess.clone();
    Loops.addScaled(
        1, solve(support, SparseVectors.gather(gradient(support, values), support)), values);
    return values;
  }

  /** Refits against the true residual, which AᵀA has lost digits of, and drops what is rounding. */
  double[] polish(int[] support, double[] values) {
    double[] x = SparseVectors.scatter(length, support, values);
    for (int round = 0; round < REFINEMENTS; round++) {
      int[] kept = SparseVectors.support(x);
      double[] step = solve(kept, SparseVectors.gather(operator.residual(x).correlations(), kept));
      for (int k = 0; k < kept.length; k++) {
        double value = x[kept[k]] + step[k];
        x[kept[k]] = Math.abs(value) * norms[kept[k]] <= NEGLIGIBLE * size ? 0 : value;
      }
    }
    return x;
  }

  /** Solves the normal equations on a support, by conjugate gradients scaled to the columns. */
  private double[] solve(int[] support, double[] right) {
    int count = support.length;
    UnaryOperator<double[]> product = within(support);
    double[] scales =
        Loops.vector(count, k -> norms[support[k]] == 0 ? 0 : Math.pow(norms[support[k]], -2));
    return ConjugateGradients.solve(
        product, scales, right, SOLVED * size, 100 + (keeps(support) ? 4 * count : 0));
  }

  /** Products with the part of AᵀA on a support. */
  UnaryOperator<double[]> within(int[] support) {
    if (!keeps(support)) {
      return values -> SparseVectors.gather(normalTimes(support, values), support);
    }
    List<double[]> gram =
        columns(support).stream().map(column -> SparseVectors.gather(column, support)).toList();
    return values -> Loops.combine(gram, values, support.length);
  }

  private boolean keeps(int[] support) {
    return support.length <= capacity
        && (operator.batch() > 1 || Arrays.stream(support).allMatch(cache::containsKey));
  }

  private List<double[]> columns(int[] support) {
    // A look-up also marks the column as recently used.
    int[] absent = Arrays.stream(support).filter(j -> cache.get(j) == null).toArray();
    if (absent.length > 0) {
      fetch(absent);
    }
    return Arrays.stream(support).mapToObj(j -> requireNonNull(cache.get(j))).toList();
  }

  private void fetch(int[] columns) {
    List<double[]> fetched = operator.gramColumns(columns);
    IntStream.range(0, columns.length).forEach(k -> cache.put(columns[k], fetched.get(k)));
    while (cache.size() > capacity) {
      cache.remove(cache.keySet().iterator().next());
    }
  }
}
