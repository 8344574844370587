package dev.fulcrum.internal.graph;

import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.laplacian.Components;
import dev.fulcrum.internal.laplacian.DistortionEstimate;
import dev.fulcrum.internal.laplacian.Edges;
import dev.fulcrum.internal.laplacian.Laplacian;
import dev.fulcrum.internal.laplacian.LaplacianSolver;
import dev.fulcrum.internal.laplacian.ResistanceEmbedding;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.sampling.BernoulliDraw;
import dev.fulcrum.internal.sampling.Refinement;
import dev.fulcrum.internal.sampling.Refinement.Estimate;
import dev.fulcrum.internal.sampling.Scorer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Draws pools of a graph's edges by their leverage, which is weight × effective resistance. The
 * first scores come from the {@link Refinement} loop, and each later pool's from the pool before
 * it.
 */
public final class EdgeSampler implements Refinement.Estimator<EdgeBlock, LaplacianSolver> {
  /**
   * Up to this many vertices, the driver holds the whole graph, as it would a table's Gram matrix.
   */
  public static final int DENSE_VERTICES = 3_000;

  /** A pool with this many edges for each vertex has nearly the graph's resistances. */
  static final double LEAST_OVERSAMPLING = 24;

  private static final int PROBES = 16;

  private final Graph graph;
  private final Refinement<EdgeBlock, LaplacianSolver> refinement;

  public EdgeSampler(Graph graph, long seed) {
    this.graph = graph;
    this.refinement = new Refinement<>(this, seed);
  }

  /** A pool good enough to precondition with. */
  public EdgePool pool() {
    return pool(LEAST_OVERSAMPLING, null);
  }

  /** The whole graph: on the driver if the pool holds all of it, and otherwise on the cluster. */
  public Laplacian laplacian(EdgePool pool) {
    return isWholeGraph(pool) ? pool.solver().edges() : graph;
  }

  boolean isWholeGraph(EdgePool pool) {
    return pool.size() == graph.edges();
  }

  /**
   * A pool of about this many edges for each vertex, or of all, with the graph's own components.
   *
   * @param last an earlier pool to take the scores from, if there is one
   */
  EdgePool pool(double leastOversampling, @Nullable EdgePool last) {
    double oversampling = Math.max(LEAST_OVERSAMPLING, leastOversampling);
    boolean takesAll =
        graph.vertices() <= DENSE_VERTICES || graph.edges() <= 2 * oversampling * graph.rank();
    double edges = takesAll ? (double) graph.edges() : oversampling * graph.rank();
    graph.requireMemory(
        LaplacianSolver.BYTES_PER_EDGE * edges
            + Math.max(
                ResistanceEmbedding.bytes(graph.vertices(), EdgePool.probes(edges)),
                DistortionEstimate.bytes(graph.vertices())),
        Text.format("factor a sample of about %,.0f edges", edges),
        "Filter the graph, or if the job takes a sample, ask for a smaller one");
    if (takesAll) {
      Edges all = graph.collect(graph.blocks());
      return new EdgePool(
          all,
          DoubleStream.generate(() -> 1).limit(all.size()).toArray(),
          refinement.nextRandom(),
          this,
          oversampling);
    }
    EdgePool pool =
        draw(
            refinement.draw(last == null ? firstScorer() : scorer(last.embedding()), oversampling));

    // An edge between the pool's components scores 1 in the next draw.
    return Components.of(pool.solver().edges()).count() == graph.components().count()
        ? pool
        : pool(1.5 * oversampling, pool);
  }

  @Override
  public LaplacianSolver factor(Blocks<EdgeBlock> sketch) {
    return new LaplacianSolver(graph.collect(sketch), refinement.nextSeed());
  }

  @Override
  public Scorer<EdgeBlock> scorer(LaplacianSolver solver, long seed) {
    return scorer(ResistanceEmbedding.probed(solver.edges(), solver, PROBES, seed));
  }

  private Scorer<EdgeBlock> firstScorer() {
    Estimate<EdgeBlock, LaplacianSolver> estimate =
        refinement.estimate(graph.blocks(), graph.edges(), graph.rank());
    return estimate.scorer();
  }

  private Scorer<EdgeBlock> scorer(ResistanceEmbedding embedding) {
    Broadcast<ResistanceEmbedding> shared = graph.broadcast(embedding);
    return block -> shared.value().leverage(block.edges());
  }

  private EdgePool draw(BernoulliDraw<EdgeBlock> draw) {
    List<Tuple2<Edges, double[]>> parts =
        graph
            .blocks()
            .fold(
                "scoring and sampling all edges",
                Fold.toList(
                    block -> {
                      double[] probabilities = draw.probabilities(block);
                      int[] kept = draw.kept(block, probabilities);
                      return new Tuple2<>(
                          block.edges().select(kept),
                          Arrays.stream(kept).mapToDouble(edge -> probabilities[edge]).toArray());
                    }));
    Edges edges = Edges.concat(graph.vertices(), parts.stream().map(Tuple2::_1).toList());
    double[] probabilities =
        parts.stream().flatMapToDouble(part -> Arrays.stream(part._2())).toArray();
    int[] order = edges.order();
    return new EdgePool(
        edges.select(order),
        Arrays.stream(order).mapToDouble(edge -> probabilities[edge]).toArray(),
        draw.random(),
        this,
        draw.oversampling());
  }
}
