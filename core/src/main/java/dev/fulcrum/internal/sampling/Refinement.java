package dev.fulcrum.internal.sampling;

import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Block;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.Blocks.Selection;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Estimates leverage scores by uniform sampling and refinement, after Cohen, Lee, Musco, Musco,
 * Peng and Sidford, "Uniform sampling for matrix approximation" (2015).
 *
 * <p>Take nested uniform subsets, each up to 16 times the last. The smallest is its own sketch.
 * Score the next subset against the sketch, sample it by those scores to get its sketch, and go on.
 * The largest subset is the only one that is read from the source, and scoring all items against
 * its sketch is left to the caller's next pass.
 *
 * @param <B> the blocks of items
 * @param <F> what a sketch is factored into
 */
public final class Refinement<B extends Block<B>, F> {
  static final int GROWTH = 16;

  /** Twice the growth, so that an item which a subset cannot do without has probability 1. */
  public static final double OVERSAMPLING = 2.0 * GROWTH;

  /** A score from which an item is kept for certain: low enough that no probe's noise hides a 1. */
  private static final double ESSENTIAL = 0.25;

  private static final int LEAST_SUBSET = 1024;

  /** A subset must be this many times smaller than the whole to be worth a pass of its own. */
  private static final int LEAST_SAVING = 4;

  /** The part of the loop that depends on what the items are. */
  public interface Estimator<B extends Block<B>, F> {
    F factor(Blocks<B> sketch);

    /** Scores items against a factored sketch, and infinity outside the sketch's span. */
    Scorer<B> scorer(F factor, long seed);
  }

  /**
   * The outcome of the loop.
   *
   * @param factor of a sketch of the largest subset
   * @param scorer estimates leverage among all items
   * @param isWhole whether the items were so few that all of them were factored
   */
  public record ScoreEstimate<B, F>(F factor, Scorer<B> scorer, boolean isWhole) {}

  private final Estimator<B, F> method;
  private final long seed;
  private int round;

  public Refinement(Estimator<B, F> method, long seed) {
    this.method = method;
    this.seed = seed;
  }

  /**
   * Runs the loop, in one pass over {@code count} items whose scores sum to at most {@code
   * dimension}.
   */
  public ScoreEstimate<B, F> estimate(Blocks<B> all, long count, int dimension) {
    double[] rates = rates(count, dimension);
    KeyedRandom membership = nextRandom();
    if (rates.length == 0) {
      F factor = method.factor(all);
      return new ScoreEstimate<>(factor, scorer(factor, 1), true);
    }
    try (Blocks<B> largest = all.sample("a uniform sample", uniform(membership, rates[0]))) {
      int level = rates.length - 1;
      F factor =
          level == 0 ? method.factor(largest) : factor(largest, uniform(membership, rates[level]));
      while (level > 0) {
        BernoulliDraw<B> draw = draw(scorer(factor, rates[level - 1] / rates[level]), OVERSAMPLING);
        Selection<B> subset = uniform(membership, rates[--level]);
        factor = factor(largest, block -> draw.apply(subset.apply(block)));
      }
      return new ScoreEstimate<>(factor, scorer(factor, 1 / rates[0]), false);
    }
  }

  /** Takes the loop's last step, in one more pass: the factor of a sketch of all items. */
  public F factorOfSketch(Blocks<B> all, ScoreEstimate<B, F> estimate, int dimension) {
    double oversampling = Math.max(OVERSAMPLING, (double) LEAST_SUBSET / dimension);
    return estimate.isWhole()
        ? estimate.factor()
        : factor(all, draw(estimate.scorer(), oversampling));
  }

  /** Draws that are independent of all earlier ones. */
  public BernoulliDraw<B> draw(Scorer<B> scorer, double oversampling) {
    return new BernoulliDraw<>(scorer, oversampling, nextRandom());
  }

  public long nextSeed() {
    return nextRandom().key();
  }

  /** The share of all items in each subset, from the largest down. */
  static double[] rates(long count, int dimension) {
    double smallest = Math.max(LEAST_SUBSET, 2.0 * dimension * Math.log(dimension)) / count;
    if (smallest > 1.0 / LEAST_SAVING) {
      return new double[0];
    }
    return DoubleStream.iterate(
            Math.max(smallest, 1.0 / GROWTH), rate -> rate >= smallest, rate -> rate / GROWTH)
        .toArray();
  }

  private F factor(Blocks<B> blocks, Selection<B> selection) {
    try (Blocks<B> sketch = blocks.sample("a refined sample", selection)) {
      return method.factor(sketch);
    }
  }

  /** Scores among {@code growth} times as many items as the factored sketch stands for. */
  private Scorer<B> scorer(F factor, double growth) {
    return new AmongMore<>(method.scorer(factor, nextSeed()), growth);
  }

  private record AmongMore<B>(Scorer<B> inSubset, double growth) implements Scorer<B> {
    @Override
    public double[] scores(B block) {
      return shrunk(inSubset.scores(block));
    }

    @Override
    public Optional<double[]> bounds(B block) {
      return inSubset.bounds(block).map(this::shrunk);
    }

    private double[] shrunk(double[] scores) {
      return Loops.vector(scores.length, i -> scores[i] < ESSENTIAL ? scores[i] / growth : 1);
    }
  }

  public KeyedRandom nextRandom() {
    return KeyedRandom.of(seed, round++);
  }

  /** A uniform sample at this rate, without reweighting. */
  private static <B extends Block<B>> Selection<B> uniform(KeyedRandom random, double rate) {
    return block ->
        block.subset(
            IntStream.range(0, block.size())
                .filter(i -> random.uniform(block.id(i)) < rate)
                .toArray());
  }
}
