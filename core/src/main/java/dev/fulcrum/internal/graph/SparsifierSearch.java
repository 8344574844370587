package dev.fulcrum.internal.graph;

import dev.fulcrum.AccuracyException;
import dev.fulcrum.Certificate;
import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.laplacian.Components;
import dev.fulcrum.internal.laplacian.DegreeBalancing;
import dev.fulcrum.internal.laplacian.DenseLaplacianFactor;
import dev.fulcrum.internal.laplacian.DistortionEstimate;
import dev.fulcrum.internal.laplacian.Edges;
import dev.fulcrum.internal.sampling.PoolSearch;
import dev.fulcrum.internal.sampling.SampleTarget;
import dev.fulcrum.internal.sampling.SizeSearch;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a certified sparsifier of a graph, of a given size or within a given distortion. Edges are
 * drawn with probabilities in proportion to weight × effective resistance (Spielman and Srivastava,
 * 2008).
 */
public final class SparsifierSearch {
  public static final double DEFAULT_EPSILON = 0.5;

  /** The default where the sparsifier is to answer a question, whose bounds are about 1 ± ε. */
  public static final double ANSWERING_EPSILON = 0.3;

  /** How many times the edges that will be needed a pool should have. */
  private static final double MARGIN = 1.4;

  /**
   * A sparsifier needs about c/ε² edges a vertex. This is c, with the degrees restored and without.
   */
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
  private static final double SIZE_TOLERANCE = 0.08;

  private final Graph graph;
  private final EdgeSampler sampler;
  private final boolean balances;
  private final long seed;

  public SparsifierSearch(Graph graph, boolean balances, long seed) {
    this.graph = graph;
    this.sampler = new EdgeSampler(graph, seed);
    this.balances = balances;
    this.seed = seed;
  }

  /** Exactly this many edges, or all if they are no more. */
  public CertifiedEdges withEdges(int edges) {
    if (edges < graph.rank()) {
      throw new InvalidOptionException(
          Text.format(
              "Cannot keep the graph connected with --edges %d: that takes %,d. Ask for ten or more for each of its %,d vertices.",
              edges, graph.rank(), graph.vertices()));
    }
    if (edges >= graph.edges()) {
      return whole();
    }
    return PoolSearch.run(
        sampler.pool(MARGIN * edges / graph.rank(), null),
        PoolSamples::new,
        SampleTarget.ofRows(edges));
  }

  /** Nearly as few edges as keep the distortion within ε. */
  public CertifiedEdges withEpsilon(double epsilon) {
    if (graph.edges() <= (long) SPARSE * graph.rank()) {
      return whole();
    }
    return PoolSearch.run(
        sampler.pool(2 * MARGIN * edgesPerVertex(epsilon), null),
        PoolSamples::new,
        SampleTarget.ofEpsilon(epsilon));
  }

  private double edgesPerVertex(double epsilon) {
    return (balances ? BALANCED_COST : PLAIN_COST) / (epsilon * epsilon);
  }

  /** The certificate of any edges between the graph's vertices. */
  public CertifiedEdges measure(Edges sample) {
    if (IntStream.range(0, sample.size())
        .anyMatch(
            edge ->
                graph.components().find(sample.from(edge))
                    != graph.components().find(sample.to(edge)))) {
      throw new AccuracyException(
          "Cannot bound the sample: it joins vertices that no path in the graph does. Check that it is of this graph.");
    }
    EdgePool pool = sampler.pool();
    Certificate found =
        new PoolSamples(pool).confirmed(estimated(pool, sample, false)).certificate();
    boolean fellApart = Components.of(sample).count() > graph.components().count();
    return new CertifiedEdges(
        sample, new Certificate(fellApart ? 0 : found.lower(), found.upper(), found.kind()), false);
  }

  /** The sparsifiers within one pool. */
  private final class PoolSamples implements PoolSearch.Samples<CertifiedEdges> {
    private final EdgePool pool;

    /** The factor of the whole graph, where that is small enough for exact certificates. */
    private final @Nullable DenseLaplacianFactor exact;

    PoolSamples(EdgePool pool) {
      this.pool = pool;
      boolean isSmall = graph.vertices() <= EdgeSampler.DENSE_VERTICES;
      if (isSmall) {
        graph.requireMemory(
            DenseLaplacianFactor.bytes(graph.vertices()),
            "certify a graph of " + graph.vertices() + " vertices",
            "Filter the graph");
      }
      this.exact = isSmall ? new DenseLaplacianFactor(pool.solver().edges()) : null;
    }

    @Override
    public CertifiedEdges ofSize(int size) {
      return confirmed(draw(pool, size));
    }

    /** Searches by estimated certificates, and aims lower if the exact one then fails. */
    @Override
    public Optional<CertifiedEdges> within(double epsilon) {
      double firstGuess = Math.min(edgesPerVertex(epsilon) * graph.rank(), 0.75 * pool.size());
      double target = (1 - RESERVE) * epsilon;
      while (true) {
        CertifiedEdges found =
            new SizeSearch(target, SIZE_TOLERANCE)
                .run(
                    graph.rank(),
                    pool.size(),
                    firstGuess,
                    size -> draw(pool, size),
                    CertifiedEdges::certificate);
        if (found == null && !pool.isComplete()) {
          return Optional.empty();
        }
        if (found == null || found.edges().size() > NEARLY_ALL * (double) graph.edges()) {
          return Optional.of(whole());
        }
        CertifiedEdges confirmed = confirmed(found);
        if (confirmed.certificate().epsilon() <= epsilon) {
          return Optional.of(confirmed);
        }
        target *= (1 - RESERVE) * epsilon / confirmed.certificate().epsilon();
      }
    }

    /** With the exact certificate, if there can be one. */
    CertifiedEdges confirmed(CertifiedEdges found) {
      return exact == null
          ? found
          : new CertifiedEdges(found.edges(), exact.distortion(found.edges()), found.isBalanced());
    }
  }

  /**
   * The sample of this size, with its degrees restored if that lessens its estimated distortion.
   */
  private CertifiedEdges draw(EdgePool pool, int size) {
    EdgePool.DrawnEdges drawn = pool.draw(size);
    if (!balances) {
      return estimated(pool, drawn.edges(), false);
    }
    CertifiedEdges balanced =
        estimated(
            pool, DegreeBalancing.restore(drawn.edges(), drawn.isCertain(), graph.degrees()), true);
    if (DistortionEstimate.ofDegrees(drawn.edges(), graph.degrees())
        > balanced.certificate().epsilon()) {
      return balanced;
    }
    CertifiedEdges plain = estimated(pool, drawn.edges(), false);
    return balanced.certificate().epsilon() < plain.certificate().epsilon() ? balanced : plain;
  }

  private CertifiedEdges estimated(EdgePool pool, Edges sample, boolean isBalanced) {
    return new CertifiedEdges(
        sample,
        DistortionEstimate.estimate(sample, sampler.laplacian(pool), pool.solver(), seed),
        isBalanced);
  }

  /** All edges, on the driver. */
  public CertifiedEdges whole() {
    graph.requireMemory(
        4.0 * Edges.BYTES_PER_EDGE * (double) graph.edges(),
        "hold all " + Text.count(graph.edges(), "edge"),
        "Ask for a larger --epsilon or fewer --edges");
    return CertifiedEdges.whole(graph.collect(graph.blocks()));
  }
}
