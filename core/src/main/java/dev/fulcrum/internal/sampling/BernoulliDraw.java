package dev.fulcrum.internal.sampling;

import dev.fulcrum.internal.rows.Block;
import dev.fulcrum.internal.rows.Blocks;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Independent draws: each item is kept with probability min(1, oversampling × score). */
public record BernoulliDraw<B extends Block<B>>(
    Scorer<B> scorer, double oversampling, KeyedRandom random) implements Blocks.Selection<B> {

  public double[] probabilities(B block) {
    return Arrays.stream(scorer.scores(block))
        .map(score -> Math.min(1, oversampling * score))
        .toArray();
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
