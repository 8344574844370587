package dev.fulcrum.internal.laplacian;

import dev.fulcrum.internal.linalg.Loops;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Shrinks a connected graph without losing its minimum cut. It keeps the best cut around a single
 * vertex, and contracts edges that no better cut needs, by the tests of Nagamochi and Ibaraki and
 * of Padberg and Rinaldi.
 */
final class MinCutContraction {
  private record Reach(double weight, int vertex) {}

  /** For each original vertex, the one that now holds it. */
  private final int[] holders;

  private Edges graph;
  private double[] degrees = {};
  private boolean[] best = {};
  private double bestValue = Double.POSITIVE_INFINITY;

  MinCutContraction(Edges edges) {
    holders = IntStream.range(0, edges.vertices).toArray();
    graph = edges;
    noteBest();
  }

  Edges graph() {
    return graph;
  }

  boolean[] best() {
    return best;
  }

  /** A cut of the contracted graph as one of the original. */
  boolean[] expand(IntPredicate side) {
    return ExactCuts.sides(holders.length, vertex -> side.test(holders[vertex]));
  }

  /** Contracts at least one edge. */
  void shrink() {
    Components merged = new Components(graph.vertices);
    joinWellConnected(merged);
    joinDominant(merged);
    int[] labels = merged.labels();
    Arrays.setAll(holders, vertex -> labels[holders[vertex]]);
    graph =
        new Edges(
                merged.count(),
                Arrays.stream(graph.from).map(vertex -> labels[vertex]).toArray(),
                Arrays.stream(graph.to).map(vertex -> labels[vertex]).toArray(),
                graph.weights)
            .merged(Double::sum);
    noteBest();
  }

  /**
   * In an order of greatest adjacency, a vertex's weight to those before it bounds its connectivity
   * to the latest of them.
   */
  private void joinWellConnected(Components merged) {
    Adjacency adjacency = new Adjacency(graph);
    double[] reached = new double[graph.vertices];
    boolean[] visited = new boolean[graph.vertices];
    PriorityQueue<Reach> queue =
        new PriorityQueue<>(Comparator.comparingDouble(reach -> -reach.weight));
    queue.add(new Reach(0, 0));
    while (!queue.isEmpty()) {
      int vertex = queue.remove().vertex;
      for (int k = adjacency.starts[vertex];
          !visited[vertex] && k < adjacency.starts[vertex + 1];
          k++) {
        int neighbour = adjacency.neighbours[k];
        if (!visited[neighbour]) {
          reached[neighbour] += adjacency.weights[k];
          queue.add(new Reach(reached[neighbour], neighbour));
          if (reached[neighbour] >= bestValue * (1 - 1e-9)) {
            merged.join(vertex, neighbour);
          }
        }
      }
      visited[vertex] = true;
    }
  }

  /**
   * Padberg and Rinaldi's test: an edge with at least half the weighted degree of one of its ends
   * can be contracted. So can a matching of such edges, all at once.
   */
  private void joinDominant(Components merged) {
    boolean[] used = new boolean[graph.vertices];
    for (int edge = 0; edge < graph.size(); edge++) {
      int u = graph.from[edge];
      int v = graph.to[edge];
      if (!used[u] && !used[v] && 2 * graph.weights[edge] >= Math.min(degrees[u], degrees[v])) {
        merged.join(u, v);
        used[u] = true;
        used[v] = true;
      }
    }
  }

  private void noteBest() {
    degrees = graph.degrees();
    int least = Loops.indexOfLeast(degrees);
    if (graph.vertices > 1 && degrees[least] < bestValue) {
      bestValue = degrees[least];
      best = expand(vertex -> vertex == least);
    }
  }
}
