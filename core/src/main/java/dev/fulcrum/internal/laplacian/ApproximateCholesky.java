package dev.fulcrum.internal.laplacian;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A sparse factorization M ≈ L, by randomized {@link Elimination}. The last vertex of each
 * component is its ground, and keeps the potential zero. For m edges it has about m·ln m entries at
 * most, and a few m on meshes. The method is Kyng and Sachdeva's ("Approximate Gaussian elimination
 * for Laplacians", 2016).
 */
final class ApproximateCholesky {
  private final int[] order;

  /** The inverse of each step's pivot; zero for a ground. */
  private final double[] resistances;

  /**
   * In step s, a share of its vertex's current goes to each neighbour in [starts[s], starts[s +
   * 1]).
   */
  private final int[] starts;

  private int[] neighbours;
  private double[] shares;

  ApproximateCholesky(Edges edges, long seed) {
    order = new int[edges.vertices];
    resistances = new double[edges.vertices];
    starts = new int[edges.vertices + 1];
    neighbours = new int[2 * edges.size()];
    shares = new double[neighbours.length];

    Elimination elimination = new Elimination(edges, seed);
    for (int step = 0; step < order.length; step++) {
      order[step] = elimination.next();
      int count = elimination.count;
      int start = starts[step];
      starts[step + 1] = Math.addExact(start, count);
      if (start + count > neighbours.length) {
        neighbours =
            Arrays.copyOf(
                neighbours, (int) Math.min(Integer.MAX_VALUE - 8, (start + count) * 3L / 2));
        shares = Arrays.copyOf(shares, neighbours.length);
      }
      resistances[step] = count == 0 ? 0 : 1 / elimination.tails[0];
      for (int i = 0; i < count; i++) {
        neighbours[start + i] = elimination.neighbours[i];
        shares[start + i] = elimination.weights[i] / elimination.tails[0];
      }
    }
  }

  int[] grounds() {
    return IntStream.range(0, order.length)
        .filter(step -> resistances[step] == 0)
        .map(step -> order[step])
        .toArray();
  }

  /** Overwrites the potentials with M⁻¹ times the currents. */
  void solve(VertexVectors currents, VertexVectors potentials) {
    potentials.inParallel(
        panel -> {
          double[] x = potentials.data[panel];
          System.arraycopy(currents.data[panel], 0, x, 0, x.length);
          if (potentials.lanes == 1) {
            solveNarrow(x);
          } else {
            forwardWide(x);
            backwardWide(x);
          }
        });
  }

  private void solveNarrow(double[] x) {
    for (int step = 0; step < order.length; step++) {
      double current = x[order[step]];
      for (int k = starts[step]; k < starts[step + 1]; k++) {
        x[neighbours[k]] += shares[k] * current;
      }
    }
    for (int step = order.length - 1; step >= 0; step--) {
      double potential = resistances[step] * x[order[step]];
      for (int k = starts[step]; k < starts[step + 1]; k++) {
        potential += shares[k] * x[neighbours[k]];
      }
      x[order[step]] = potential;
    }
  }

  // The lanes are spelled out so that they stay in registers.
  private void forwardWide(double[] x) {
    for (int step = 0; step < order.length; step++) {
      int v = VertexVectors.WIDE * order[step];
      double x0 = x[v];
      double x1 = x[v + 1];
      double x2 = x[v + 2];
      double x3 = x[v + 3];
      for (int k = starts[step]; k < starts[step + 1]; k++) {
        int u = VertexVectors.WIDE * neighbours[k];
        double share = shares[k];
        x[u] += share * x0;
        x[u + 1] += share * x1;
        x[u + 2] += share * x2;
        x[u + 3] += share * x3;
      }
    }
  }

  private void backwardWide(double[] x) {
    for (int step = order.length - 1; step >= 0; step--) {
      int v = VertexVectors.WIDE * order[step];
      double x0 = resistances[step] * x[v];
      double x1 = resistances[step] * x[v + 1];
      double x2 = resistances[step] * x[v + 2];
      double x3 = resistances[step] * x[v + 3];
      for (int k = starts[step]; k < starts[step + 1]; k++) {
        int u = VertexVectors.WIDE * neighbours[k];
        double share = shares[k];
        x0 += share * x[u];
        x1 += share * x[u + 1];
        x2 += share * x[u + 2];
        x3 += share * x[u + 3];
      }
      x[v] = x0;
      x[v + 1] = x1;
      x[v + 2] = x2;
      x[v + 3] = x3;
    }
  }
}
