package dev.fulcrum.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fulcrum.Certificate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bytedeco.openblas.global.openblas;

/**
 * The distortion of a sample of a connected graph of some thousand vertices, by LAPACK's
 * generalized eigensolver, which Fulcrum does not use. The unknowns are the drops across a heaviest
 * spanning tree, scaled by its weights, so the problem is well conditioned whatever the range of
 * the weights.
 */
public final class TreeBasis {
  private final int[] parents;
  private final int[] depths;
  private final double[] weights;

  /** Prim's algorithm, from vertex 0. */
  private TreeBasis(List<double[]> graph) {
    int n = Graphs.vertices(graph);
    List<List<double[]>> incident =
        Stream.<List<double[]>>generate(ArrayList::new).limit(n).toList();
    graph.forEach(
        edge -> IntStream.of(0, 1).forEach(end -> incident.get((int) edge[end]).add(edge)));
    parents = new int[n];
    depths = new int[n];
    weights = new double[n];
    boolean[] inTree = new boolean[n];
    for (int vertex = 0; vertex >= 0; ) {
      inTree[vertex] = true;
      for (double[] edge : incident.get(vertex)) {
        int other = (int) (edge[0] + edge[1]) - vertex;
        if (!inTree[other] && edge[2] > weights[other]) {
          weights[other] = edge[2];
          parents[other] = vertex;
          depths[other] = depths[vertex] + 1;
        }
      }
      vertex =
          IntStream.range(0, n)
              .filter(v -> !inTree[v])
              .reduce((u, v) -> weights[v] > weights[u] ? v : u)
              .orElse(-1);
    }
  }

  public static Certificate distortion(List<double[]> graph, List<double[]> sample) {
    TreeBasis tree = new TreeBasis(graph);
    int n = tree.parents.length - 1;
    double[] values = new double[n];
    int failure =
        openblas.LAPACKE_dsygv(
            openblas.LAPACK_COL_MAJOR,
            1,
            (byte) 'N',
            (byte) 'L',
            n,
            tree.laplacian(sample),
            n,
            tree.laplacian(graph),
            n,
            values);
    assertThat(failure).isZero();
    return new Certificate(values[0], values[n - 1], Certificate.Kind.EXACT);
  }

  /** Σ w·ppᵀ, where p is the signed path in the tree between an edge's ends. */
  private double[] laplacian(List<double[]> edges) {
    int n = parents.length - 1;
    double[] matrix = new double[n * n];
    for (double[] edge : edges) {
      Map<Integer, Double> path = new HashMap<>();
      int[] ends = {(int) edge[0], (int) edge[1]};
      while (ends[0] != ends[1]) {
        int deeper = depths[ends[0]] >= depths[ends[1]] ? 0 : 1;
        path.put(ends[deeper] - 1, (1 - 2 * deeper) * Math.sqrt(edge[2] / weights[ends[deeper]]));
        ends[deeper] = parents[ends[deeper]];
      }
      path.forEach((i, first) -> path.forEach((j, second) -> matrix[i * n + j] += first * second));
    }
    return matrix;
  }
}
