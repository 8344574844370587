package dev.fulcrum.internal.graph;

import dev.fulcrum.AccuracyException;
import dev.fulcrum.Certificate;
import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.laplacian.Components;
import dev.fulcrum.internal.laplacian.Degrees;
import dev.fulcrum.internal.laplacian.DenseCholesky;
import dev.fulcrum.internal.laplacian.Distortion;
import dev.fulcrum.internal.laplacian.Edges;
import dev.fulcrum.internal.sampling.SizeSearch;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds a certified sparsifier of a graph, of a given size or within a given distortion. */
public final class Sparsifying {
  public static final double DEFAULT_EPSILON = 0.5;

  /** The default where the sparsifier is to answer a question, whose bounds are about 1 ± ε. */
  public static final double ANSWERING_EPSILON = 0.3;

  /** How many times the edges that will be needed a pool should have. */
  private static final double MARGIN = 1.4;

  /** About ε² times the edges a vertex, with the degrees restored and without. */
  private static final double BALANCED_COST = 2.4;

  private static final double PLAIN_COST = 8;

  /**
   * A graph with no more edges a vertex than this, or that would keep this share of them, comes
   * back whole.
   */
  private static final int SPARSE = 4;

  private static final double NEARLY_ALL = 0.9;

  /** The share of ε that is held back for the error of an estimated certificate. */
  private static final double RESERVE = 0.04;

  /** Each try takes some 25 passes, so the search for the fewest edges stops within this share. */
  private static final double CLOSE = 0.08;

  private final Graph graph;
  private final EdgeSampler sampler;
  private final boolean balances;
  private final long seed;
  private @Nullable DenseCholesky exact;

  public Sparsifying(Graph graph, boolean balances, long seed) {
    this.graph = graph;
    this.sampler = new EdgeSampler(graph, seed);
    this.balances = balances;
    this.seed = seed;
  }

  /** Exactly this many edges, or all if they are no more. */
  public Sparsified withEdges(int edges) {
    if (edges < graph.rank()) {
      throw new InvalidOptionException(
          Text.format(
              "Cannot keep the graph connected with --edges %d: that takes %,d. Ask for ten or more for each of its %,d vertices.",
              edges, graph.rank(), graph.vertices()));
    }
    if (edges >= graph.edges()) {
      return whole();
    }
    double oversampling = MARGIN * edges / graph.rank();
    EdgePool pool = sampler.pool(oversampling);
    while (pool.size() <= edges) {
      oversampling = pool.priorities().oversamplingFor(MARGIN * edges, 2 * oversampling);
      pool = sampler.pool(oversampling);
    }
    return confirmed(pool, draw(pool, edges));
  }

  /** Nearly as few edges as keep the distortion within ε. */
  public Sparsified withEpsilon(double epsilon) {
    if (graph.edges() <= (long) SPARSE * graph.rank()) {
      return whole();
    }
    double target = (1 - RESERVE) * epsilon;
    double oversampling = (balances ? BALANCED_COST : PLAIN_COST) / (epsilon * epsilon);
    EdgePool pool = sampler.pool(2 * MARGIN * oversampling);
    while (true) {
      Sparsified found =
          search(pool, target, Math.min(oversampling * graph.rank(), 0.75 * pool.size()));
      if (found == null
          ? pool.size() == graph.edges()
          : found.edges().size() > NEARLY_ALL * (double) graph.edges()) {
        return whole();
      }
      if (found == null) {
        oversampling = 2.0 * pool.size() / graph.rank();
        pool = sampler.pool(2 * oversampling);
        continue;
      }
      Sparsified confirmed = confirmed(pool, found);
      if (confirmed.certificate().epsilon() <= epsilon) {
        return confirmed;
      }
      target *= (1 - RESERVE) * epsilon / confirmed.certificate().epsilon();
    }
  }

  /** The certificate of any edges between the graph's vertices. */
  public Sparsified measure(Edges sample) {
    if (IntStream.range(0, sample.size())
        .anyMatch(
            edge ->
                graph.components().find(sample.from(edge))
                    != graph.components().find(sample.to(edge)))) {
      throw new AccuracyException(
          "Cannot bound the sample: it joins vertices that no path in the graph does. Check that it is of this graph.");
    }
    EdgePool pool = sampler.pool();
    Certificate found = confirmed(pool, estimated(pool, sample, false)).certificate();
    boolean fellApart = Components.of(sample).count() > graph.components().count();
    return new Sparsified(
        sample, new Certificate(fellApart ? 0 : found.lower(), found.upper(), found.kind()), false);
  }

  /** Null if even the whole pool fails. */
  private @Nullable Sparsified search(EdgePool pool, double epsilon, double firstGuess) {
    return new SizeSearch(epsilon, CLOSE)
        .run(
            graph.rank(),
            pool.size(),
            firstGuess,
            size -> draw(pool, size),
            Sparsified::certificate);
  }

  /**
   * The sample of this size, with its degrees restored if that lessens its estimated distortion.
   */
  private Sparsified draw(EdgePool pool, int size) {
    EdgePool.Drawn drawn = pool.draw(size);
    if (!balances) {
      return estimated(pool, drawn.edges(), false);
    }
    Sparsified balanced =
        estimated(pool, Degrees.restore(drawn.edges(), drawn.isCertain(), graph.degrees()), true);
    if (Distortion.ofDegrees(drawn.edges(), graph.degrees()) > balanced.certificate().epsilon()) {
      return balanced;
    }
    Sparsified plain = estimated(pool, drawn.edges(), false);
    return balanced.certificate().epsilon() < plain.certificate().epsilon() ? balanced : plain;
  }

  private Sparsified estimated(EdgePool pool, Edges sample, boolean isBalanced) {
    return new Sparsified(
        sample,
        Distortion.estimate(sample, sampler.laplacian(pool), pool.solver(), seed),
        isBalanced);
  }

  /** With the exact certificate, where the graph is small enough for one. */
  private Sparsified confirmed(EdgePool pool, Sparsified found) {
    if (graph.vertices() > EdgeSampler.DENSE_VERTICES) {
      return found;
    }
    if (exact == null) {
      graph.requireMemory(
          DenseCholesky.bytes(graph.vertices()),
          "certify a graph of " + graph.vertices() + " vertices",
          "Filter the graph");
      exact = new DenseCholesky(pool.solver().edges());
    }
    return new Sparsified(found.edges(), exact.distortion(found.edges()), found.isBalanced());
  }

  /** All edges, on the driver. */
  public Sparsified whole() {
    graph.requireMemory(
        4.0 * Edges.BYTES_PER_EDGE * (double) graph.edges(),
        "hold all " + Text.count(graph.edges(), "edge"),
        "Ask for a larger --epsilon or fewer --edges");
    return Sparsified.whole(graph.collect(graph.blocks()));
  }
}
