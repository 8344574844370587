package dev.fulcrum.internal.sampling;

import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Block;
import dev.fulcrum.internal.rows.Blocks;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** Independent draws: each item is kept with probability min(1, oversampling × score). */
public record BernoulliDraw<B extends Block<B>>(
    Scorer<B> scorer, double oversampling, KeyedRandom random) implements Blocks.Selection<B> {

  /**
   * Each item's probability. An item that even the {@link Scorer#bounds bound} on its score would
   * not keep is never scored, and has the probability of that bound.
   */
  public double[] probabilities(B block) {
    Optional<double[]> bounds = scorer.bounds(block).map(this::ofScores);
    int[] open = bounds.map(most -> kept(block, most)).orElse(null);
    if (open == null || 2 * open.length > block.size()) {
      return ofScores(scorer.scores(block));
    }
    double[] probabilities = bounds.get();
    double[] exact = ofScores(scorer.scores(block.subset(open)));
    for (int k = 0; k < open.length; k++) {
      probabilities[open[k]] = exact[k];
    }
    return probabilities;
  }

  private double[] ofScores(double[] scores) {
    return Loops.vector(scores.length, i -> Math.min(1, oversampling * scores[i]));
  }

  public int[] kept(B block, double[] probabilities) {
    return IntStream.range(0, block.size())
        .filter(i -> random.uniform(block.id(i)) < probabilities[i])
        .toArray();
  }

  /** The kept items, each at the inverse of its probability. */
  @Override
  public B apply(B block) {
    double[] probabilities = probabilities(block);
    int[] kept = kept(block, probabilities);
    return block.select(kept, Arrays.stream(kept).mapToDouble(i -> 1 / probabilities[i]).toArray());
  }
}
