package dev.fulcrum.internal.sums;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Looks for the cuts on which two weighted hypergraphs disagree most, by moving one vertex at a
 * time.
 */
final class CutSearch {
  private static final int MOST_SWEEPS = 8;

  private final Incidence sample;
  private final Incidence pool;

  /** Each vertex's hyperedges. */
  private static final class Incidence {
    final Terms<int[]> edges;
    final int[][] of;

    Incidence(Terms<int[]> edges, int vertices) {
      this.edges = edges;
      int[] counts = new int[vertices];
      IntStream.range(0, edges.size())
          .forEach(e -> Arrays.stream(edges.term(e)).forEach(vertex -> counts[vertex]++));
      of = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
      IntStream.range(0, edges.size())
          .forEach(
              e ->
                  Arrays.stream(edges.term(e)).forEach(vertex -> of[vertex][--counts[vertex]] = e));
    }
  }

  /** A cut of one hypergraph, as it changes. */
  private static final class CutWeights {
    final Incidence graph;
    final int[] inside;
    double weight;
    int crossing;

    CutWeights(Incidence graph) {
      this.graph = graph;
      inside = new int[graph.edges.size()];
    }

    /** Takes a vertex in (1) or out (−1). */
    void move(int vertex, int step) {
      for (int e : graph.of[vertex]) {
        int size = graph.edges.term(e).length;
        int change =
            (inside[e] + step > 0 && inside[e] + step < size ? 1 : 0)
                - (inside[e] > 0 && inside[e] < size ? 1 : 0);
        inside[e] += step;
        crossing += change;
        weight += change * graph.edges.weight(e);
      }
    }
  }

  CutSearch(Terms<int[]> sample, Terms<int[]> pool, int vertices) {
    this.sample = new Incidence(sample, vertices);
    this.pool = new Incidence(pool, vertices);
  }

  /** The indicator of a set at which sign × sample / pool is locally greatest. */
  double[] from(int[] start, int sign) {
    CutWeights above = new CutWeights(sample);
    CutWeights below = new CutWeights(pool);
    double[] x = new double[sample.of.length];
    IntToDoubleFunction flip =
        vertex -> {
          above.move(vertex, x[vertex] == 0 ? 1 : -1);
          below.move(vertex, x[vertex] == 0 ? 1 : -1);
          x[vertex] = 1 - x[vertex];
          return below.crossing == 0
              ? Double.NEGATIVE_INFINITY
              : sign * above.weight / below.weight;
        };
    double worst =
        Arrays.stream(start)
            .mapToDouble(flip)
            .reduce(Double.NEGATIVE_INFINITY, (earlier, later) -> later);
    double before = Double.NaN;
    for (int sweep = 0; sweep < MOST_SWEEPS && worst != before; sweep++) {
      before = worst;
      for (int vertex = 0; vertex < x.length; vertex++) {
        double reached = flip.applyAsDouble(vertex);
        worst = reached > worst + 1e-9 ? reached : flip.applyAsDouble(vertex);
      }
    }
    return x;
  }
}
