package dev.fulcrum.internal.rows;

import java.util.List;

/** Row blocks that can be read again and again, on Spark or on the driver. */
public interface RowSource {
  /** Makes one pass. */
  <A> A fold(String description, Fold<RowBlock, A> fold);

  static RowSource of(Blocks<RowBlock> blocks) {
    return blocks::fold;
  }

  static RowSource of(List<RowBlock> blocks) {
    return new RowSource() {
      @Override
      public <A> A fold(String description, Fold<RowBlock, A> fold) {
        return fold.reduce(blocks.iterator());
      }
    };
  }

  /** Takes this many sums in one pass. */
  default double[] sums(String description, int count, Fold.Summand<RowBlock> terms) {
    return fold(description, new Fold.Sums<>(count, terms));
  }
}
