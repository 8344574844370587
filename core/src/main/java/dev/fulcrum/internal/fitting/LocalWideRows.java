package dev.fulcrum.internal.fitting;

import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import java.util.List;

/** Wide rows on the driver, where a pass costs no job. */
final class LocalWideRows extends WideRows {
  private final List<RowBlock> blocks;
  private List<CurvedBlock> curved = List.of();

  LocalWideRows(List<RowBlock> blocks, int width, RowLoss function) {
    super(RowSource.of(blocks), width, function);
    this.blocks = blocks;
  }

  @Override
  double[] pass(String description, double[] vector, int length, BlockWork<RowBlock> work) {
    return sum(blocks, vector, length, work);
  }

  @Override
  double[] curvedPass(
      String description, double[] vector, int length, BlockWork<CurvedBlock> work) {
    return sum(curved, vector, length, work);
  }

  @Override
  <A> A curvedFold(String description, Fold<CurvedBlock, A> fold) {
    return fold.reduce(curved.iterator());
  }

  @Override
  void curve(double[] v) {
    curved =
        blocks.stream()
            .map(block -> new CurvedBlock(block, CurvedBlock.curvatures(function, block, v)))
            .toList();
  }

  private static <B> double[] sum(List<B> over, double[] vector, int length, BlockWork<B> work) {
    double[] sums = new double[length];
    over.forEach(block -> work.add(block, vector, sums));
    return sums;
  }
}
