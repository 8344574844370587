package dev.fulcrum.internal.laplacian;

import dev.fulcrum.internal.linalg.Loops;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Cuts whose exact forms are NP-hard. Each is given as the side of every vertex. */
public final class HeuristicCuts {
  /** The local search reads about this many edges in all. */
  private static final long SEARCH_BUDGET = 200_000_000;

  private static final int MOST_ROUNDS = 2_000;

  private HeuristicCuts() {}

  /**
   * The lightest cut, with at least a third of the vertices on each side, among those that split
   * the largest component's second eigenvector at some value. The other components stay whole where
   * they can.
   */
  public static boolean[] balanced(Edges edges, long seed) {
    int n = edges.vertices;
    int[] labels = Components.of(edges).labels();
    double[] sizes = new double[n];
    Arrays.stream(labels).forEach(label -> sizes[label]--);
    int largest = Loops.indexOfLeast(sizes);
    Edges main =
        edges.select(
            IntStream.range(0, edges.size())
                .filter(edge -> labels[edges.from[edge]] == largest)
                .toArray());
    double[] position = LowEigenpairs.find(main, main.degrees(), 1, seed).get(0).vector();

    boolean[] best = {};
    for (int sign : new int[] {1, -1}) {
      int[] order =
          IntStream.range(0, n)
              .boxed()
              .sorted(
                  Comparator.<Integer>comparingInt(
                          vertex -> labels[vertex] == largest ? -1 : labels[vertex])
                      .thenComparingDouble(vertex -> sign * position[vertex]))
              .mapToInt(vertex -> vertex)
              .toArray();
      boolean[] found = sweep(edges, order);
      best = best.length == 0 || edges.cut(found) < edges.cut(best) ? found : best;
    }
    return best;
  }

  /**
   * A heavy cut, by moving single vertices while that gains, and shaking the best so far. It has at
   * least half of all weight.
   */
  public static boolean[] maximum(Edges edges, long seed) {
    Adjacency adjacency = new Adjacency(edges);
    double[] degrees = edges.degrees();
    SplittableRandom random = new SplittableRandom(seed);
    boolean[] best = layers(adjacency, edges.vertices);
    double bestValue = 0;
    long read = 0;
    for (int round = 0; round < MOST_ROUNDS && (round < 3 || read < SEARCH_BUDGET); round++) {
      boolean[] sides = best.clone();
      random
          .ints(round == 0 ? 0 : 1 + random.nextInt(1 + sides.length / 4), 0, sides.length)
          .forEach(vertex -> sides[vertex] = !sides[vertex]);
      for (boolean moved = true; moved; read += 2L * edges.size()) {
        moved = false;
        for (int vertex = 0; vertex < sides.length; vertex++) {
          if (adjacency.gain(vertex, sides) > 1e-9 * degrees[vertex]) {
            sides[vertex] = !sides[vertex];
            moved = true;
          }
        }
      }
      double value = edges.cut(sides);
      if (value >= bestValue) {
        best = sides;
        bestValue = value;
      }
    }
    return best;
  }

  private static boolean[] sweep(Edges edges, int[] order) {
    Adjacency adjacency = new Adjacency(edges);
    int least = (order.length + 2) / 3;
    boolean[] sides = new boolean[order.length];
    // Exact sums, or the rounding left by heavy edges would hide a light cut.
    BigDecimal value = BigDecimal.ZERO;
    BigDecimal bestValue = null;
    int bestSize = least;
    for (int size = 1; size <= order.length - least; size++) {
      int vertex = order[size - 1];
      for (int k = adjacency.starts[vertex]; k < adjacency.starts[vertex + 1]; k++) {
        value =
            value.add(
                new BigDecimal(
                    sides[adjacency.neighbours[k]] ? -adjacency.weights[k] : adjacency.weights[k]));
      }
      sides[vertex] = true;
      if (size >= least && (bestValue == null || value.compareTo(bestValue) < 0)) {
        bestValue = value;
        bestSize = size;
      }
    }
    Arrays.stream(order).skip(bestSize).forEach(vertex -> sides[vertex] = false);
    return sides;
  }

  /** Alternate layers of a breadth-first search, which cut every edge of a bipartite graph. */
  private static boolean[] layers(Adjacency adjacency, int vertices) {
    boolean[] sides = new boolean[vertices];
    boolean[] seen = new boolean[vertices];
    int[] queue = new int[vertices];
    for (int root = 0, head = 0, tail = 0; root < vertices; root++) {
      if (!seen[root]) {
        seen[root] = true;
        queue[tail++] = root;
      }
      for (; head < tail; head++) {
        for (int k = adjacency.starts[queue[head]]; k < adjacency.starts[queue[head] + 1]; k++) {
          int neighbour = adjacency.neighbours[k];
          if (!seen[neighbour]) {
            seen[neighbour] = true;
            sides[neighbour] = !sides[queue[head]];
            queue[tail++] = neighbour;
          }
        }
      }
    }
    return sides;
  }
}
