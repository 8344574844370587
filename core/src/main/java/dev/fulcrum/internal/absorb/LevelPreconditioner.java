package dev.fulcrum.internal.absorb;

import dev.fulcrum.internal.Memory;
import dev.fulcrum.internal.laplacian.Components;
import dev.fulcrum.internal.laplacian.Edges;
import dev.fulcrum.internal.laplacian.LaplacianSolver;
import dev.fulcrum.internal.laplacian.VertexVectors;
import dev.fulcrum.internal.rows.Fold;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * An approximate inverse of the normal equations of the numbered levels: the sum, over pairs of
 * factors, of approximate Cholesky solves in a sample of their {@link LevelGraph}. Edges are drawn
 * by their ends' degrees, and any that the sample needs to stay connected are added.
 *
 * <p>A graph whose rows repeat a few pairs of levels is taken whole, and solved by an inner
 * iteration. That spares most of the passes.
 */
final class LevelPreconditioner {
  static final int EDGES_PER_LEVEL = 8;

  /** A sample of this size costs less than a pass. */
  private static final int CHEAP_EDGES = 100_000;

  /** Conjugate gradients soon find the few directions that a small factor adds to a pair. */
  private static final int FEW_LEVELS = 100;

  /** With so many rows to a pair of levels, a whole solve on the driver costs about one pass. */
  private static final int ROWS_PER_PAIR = 16;

  private final Factors factors;
  private final Map<LevelGraph, UnaryOperator<VertexVectors>> solvers = new LinkedHashMap<>();

  /** Makes one to four passes for each graph. */
  LevelPreconditioner(Panel panel, PanelStructure structure, WorkingRows working) {
    factors = panel.factors;
    for (LevelGraph graph : LevelGraph.all(factors.others.length)) {
      if (graph.first() == LevelGraph.GROUPS
          || Math.min(structure.levels(graph.first()), structure.levels(graph.second()))
              > FEW_LEVELS) {
        solvers.put(graph, solver(panel, structure, working, graph));
      }
    }
  }

  VertexVectors apply(VertexVectors residuals) {
    VertexVectors sum = residuals.zeros();
    solvers.forEach(
        (graph, solver) -> sum.plus(flipped(graph, solver.apply(flipped(graph, residuals)))));
    return sum;
  }

  private VertexVectors flipped(LevelGraph graph, VertexVectors vectors) {
    int factor = graph.first() == LevelGraph.GROUPS ? LevelGraph.GROUPS : graph.second();
    if (factors.levels(factor).findAny().isEmpty()) {
      return vectors;
    }
    VertexVectors copy = vectors.zeros().plus(vectors);
    factors
        .levels(factor)
        .forEach(
            level ->
                IntStream.range(0, copy.count())
                    .forEach(k -> copy.add(level, k, -2 * vectors.get(level, k))));
    return copy;
  }

  private static UnaryOperator<VertexVectors> solver(
      Panel panel, PanelStructure structure, WorkingRows working, LevelGraph graph) {
    int most =
        (int)
            Math.min(
                2L * EDGES_PER_LEVEL * panel.factors.size() + FEW_LEVELS * FEW_LEVELS,
                structure.rows() / ROWS_PER_PAIR);
    Optional<Edges> whole =
        Memory.holds((double) most * LaplacianSolver.BYTES_PER_EDGE)
            ? LevelPairs.of(panel, working, graph, most)
            : Optional.empty();
    return whole.isPresent()
        ? new LaplacianSolver(whole.get().merged(Double::sum), 0)::solveRoughly
        : new LaplacianSolver(sample(panel, structure, working, graph).merged(Double::sum), 0)
            ::precondition;
  }

  private static Edges sample(
      Panel panel, PanelStructure structure, WorkingRows working, LevelGraph graph) {
    int size = panel.factors.size();
    double[] degrees =
        panel.sums(
            "summing the levels' degrees",
            size,
            (part, sums) ->
                graph.forEachEdge(
                    part,
                    working.of(part).weights(),
                    size,
                    (u, v, weight) -> {
                      sums[u] += weight;
                      sums[v] += weight;
                    }));
    double oversampling =
        Math.max(
            EDGES_PER_LEVEL,
            (double) CHEAP_EDGES
                / (double)
                    Math.max(1, Arrays.stream(degrees).filter(degree -> degree > 0).count()));
    Edges sample =
        collect(
            panel,
            "sampling the levels' graph",
            (part, edges) -> {
              SplittableRandom random =
                  new SplittableRandom(part.size() == 0 ? 0 : part.rows.ids[0]);
              graph.forEachEdge(
                  part,
                  working.of(part).weights(),
                  size,
                  (u, v, weight) -> {
                    double chance =
                        Math.min(1, oversampling * weight * (1 / degrees[u] + 1 / degrees[v]));
                    if (random.nextDouble() < chance) {
                      edges.visit(u, v, weight / chance);
                    }
                  });
            });
    Components reached = Components.of(sample);
    if (reached.count() == structure.componentsOf(graph).count()) {
      return sample;
    }
    int[] labels = reached.labels();
    Edges bridges =
        collect(
            panel,
            "connecting the sample",
            (part, edges) -> {
              Components joined = new Components(size);
              graph.forEachEdge(
                  part,
                  working.of(part).weights(),
                  size,
                  (u, v, weight) -> {
                    if (weight > 0 && joined.join(labels[u], labels[v])) {
                      edges.visit(u, v, weight);
                    }
                  });
            });
    return Edges.concat(size, List.of(sample, bridges));
  }

  private interface EdgeChoice extends Serializable {
    void choose(PanelPart part, LevelGraph.EdgeVisitor edges);
  }

  private static Edges collect(Panel panel, String description, EdgeChoice choice) {
    int size = panel.factors.size();
    return Edges.concat(
        size,
        panel.fold(
            description,
            Fold.toList(
                (PanelPart part) -> {
                  IntStream.Builder from = IntStream.builder();
                  IntStream.Builder to = IntStream.builder();
                  DoubleStream.Builder weights = DoubleStream.builder();
                  choice.choose(
                      part,
                      (u, v, weight) -> {
                        from.add(u);
                        to.add(v);
                        weights.add(weight);
                      });
                  return new Edges(
                      size,
                      from.build().toArray(),
                      to.build().toArray(),
                      weights.build().toArray());
                })));
  }
}
