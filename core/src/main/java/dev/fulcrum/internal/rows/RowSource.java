package dev.fulcrum.internal.rows;

import dev.fulcrum.internal.linalg.Cores;
import java.util.List;
import java.util.stream.IntStream;

/** Row blocks that can be read again and again, on Spark or on the driver. */
public interface RowSource {
  /** Makes one pass. */
  <A> A fold(String description, Fold<RowBlock, A> fold);

  /** What these rows are, in words that fit a job's description. */
  String name();

  /** These rows, with each block changed. */
  RowSource map(String changedName, Blocks.Selection<RowBlock> change);

  static RowSource of(Blocks<RowBlock> blocks) {
    return new RowSource() {
      @Override
      public <A> A fold(String description, Fold<RowBlock, A> fold) {
        return blocks.fold(description, fold);
      }

      @Override
      public String name() {
        return blocks.name();
      }

      @Override
      public RowSource map(String changedName, Blocks.Selection<RowBlock> change) {
        return of(blocks.map(changedName, change));
      }
    };
  }

  static RowSource of(List<RowBlock> blocks) {
    return inParts(blocks, 1);
  }

  /** Rows on the driver, which its cores fold in up to so many runs of blocks. */
  static RowSource inParts(List<RowBlock> blocks, int most) {
    int parts = Math.max(1, Math.min(most, blocks.size()));
    return new RowSource() {
      @Override
      public <A> A fold(String description, Fold<RowBlock, A> fold) {
        return Cores.map(runs(blocks, parts), run -> fold.reduce(run.iterator())).stream()
            .reduce(fold::merge)
            .orElseThrow();
      }

      @Override
      public String name() {
        return "the rows on the driver";
      }

      @Override
      public RowSource map(String changedName, Blocks.Selection<RowBlock> change) {
        return inParts(blocks.stream().map(change::apply).toList(), parts);
      }
    };
  }

  /** Some blocks, in so many runs of neighbours. */
  static List<List<RowBlock>> runs(List<RowBlock> blocks, int count) {
    return IntStream.range(0, count)
        .mapToObj(k -> blocks.subList(k * blocks.size() / count, (k + 1) * blocks.size() / count))
        .toList();
  }

  /** Takes this many sums in one pass. */
  default double[] sums(String description, int count, Fold.Summand<RowBlock> terms) {
    return fold(description, new Fold.Sums<>(count, terms));
  }
}
