package dev.fulcrum.internal.graph;

import dev.fulcrum.internal.laplacian.Components;
import dev.fulcrum.internal.laplacian.Edges;
import dev.fulcrum.internal.laplacian.LaplacianSolver;
import dev.fulcrum.internal.laplacian.ResistanceEmbedding;
import dev.fulcrum.internal.sampling.KeyedRandom;
import dev.fulcrum.internal.sampling.PoolSearch;
import dev.fulcrum.internal.sampling.PriorityOrder;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A generous sample of edges on the driver, factored, and scored by its own resistances.
 * Sparsifiers of every smaller size can be drawn from it without another pass.
 */
public final class EdgePool implements PoolSearch.Pool<EdgePool> {
  /**
   * An edge of this estimated leverage is taken for a bridge: Rademacher probes give a bridge 1, up
   * to the solver's tolerance.
   */
  private static final double BRIDGE = 0.9;

  /** Scoring may take about this many steps, within the two bounds on probes. */
  private static final double PROBE_BUDGET = 5e7;

  private static final int LEAST_PROBES = 24;
  private static final int MOST_PROBES = 256;

  /** A sample, and which of its edges it could not have been without. */
  @SuppressWarnings("ArrayRecordComponent")
  record DrawnEdges(Edges edges, boolean[] isCertain) {}

  private final Edges edges;
  private final double[] probabilities;
  private final KeyedRandom random;
  private final LaplacianSolver solver;
  private final EdgeSampler sampler;
  private final double oversampling;
  private @Nullable ResistanceEmbedding embedding;
  private @Nullable PriorityOrder priorities;
  private int[] order = {};

  /** Takes edges at their own weights, in order, and the chances that they had. */
  EdgePool(
      Edges edges,
      double[] probabilities,
      KeyedRandom random,
      EdgeSampler sampler,
      double oversampling) {
    this.sampler = sampler;
    this.oversampling = oversampling;
    this.edges = edges;
    this.probabilities = probabilities;
    this.random = random;
    this.solver = new LaplacianSolver(edges.scaled(edge -> 1 / probabilities[edge]), random.key());
  }

  static int probes(double edges) {
    return (int) Math.max(LEAST_PROBES, Math.min(MOST_PROBES, PROBE_BUDGET / edges)) / 8 * 8;
  }

  public LaplacianSolver solver() {
    return solver;
  }

  @Override
  public int size() {
    return edges.size();
  }

  @Override
  public boolean isComplete() {
    return sampler.isWholeGraph(this);
  }

  @Override
  public EdgePool enlarged(double count) {
    return sampler.pool(priorities().oversamplingFor(count, 2 * oversampling), this);
  }

  public ResistanceEmbedding embedding() {
    if (embedding == null) {
      embedding = ResistanceEmbedding.probed(solver.edges(), solver, probes(size()), ~random.key());
    }
    return embedding;
  }

  PriorityOrder priorities() {
    if (priorities == null) {
      priorities =
          new PriorityOrder(
              edge -> random.uniform(edges.key(edge)),
              probabilities,
              embedding().leverage(edges),
              BRIDGE);
      order = forestFirst(priorities.order());
    }
    return priorities;
  }

  /**
   * The edges of least priority, of which the last give way to any that are needed to keep the
   * components whole.
   */
  DrawnEdges draw(int size) {
    PriorityOrder chances = priorities();
    int[] chosen = Arrays.copyOf(order, size);
    Arrays.sort(chosen);
    double[] own =
        Arrays.stream(chosen).mapToDouble(edge -> chances.probability(edge, size)).toArray();
    boolean[] isCertain = new boolean[size];
    IntStream.range(0, size).forEach(k -> isCertain[k] = own[k] == 1);
    return new DrawnEdges(edges.select(chosen).scaled(k -> 1 / own[k]), isCertain);
  }

  private int[] forestFirst(int[] byPriority) {
    Components joined = new Components(edges.vertices());
    IntStream.Builder forest = IntStream.builder();
    IntStream.Builder rest = IntStream.builder();
    for (int edge : byPriority) {
      (joined.join(edges.from(edge), edges.to(edge)) ? forest : rest).add(edge);
    }
    return IntStream.concat(forest.build(), rest.build()).toArray();
  }
}
