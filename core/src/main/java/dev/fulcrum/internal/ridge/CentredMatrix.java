package dev.fulcrum.internal.ridge;

import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Strips;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * Blocks of rows less a mean, on the driver or on Spark, as a matrix A that is known by its
 * products.
 *
 * @param inStrips whether the blocks are {@link JoinedBlocks}, which multiply a strip at a time
 */
@SuppressWarnings("ArrayRecordComponent")
record CentredMatrix(RowSource source, double[] centre, boolean inStrips) {
  /**
   * What one pass gives.
   *
   * @param gram (AV)ᵀAV
   * @param pulled AᵀAV, or no columns if that was not asked for
   * @param pulledColumns AᵀC for the chosen columns C
   */
  record Products(DenseMatrix gram, DenseMatrix pulled, DenseMatrix pulledColumns) {}

  Products multiply(DenseMatrix v, boolean pullsBack, int[] columns) {
    int rank = v.columns();
    int width = inStrips ? Strips.WIDTH : rank;
    PartialProducts sums =
        source.fold(
            "projecting all rows",
            new ProductPass(
                centre,
                Strips.of(v, width),
                Strips.of(DenseMatrix.wrap(times(centre, v), 1, rank), width),
                pullsBack,
                columns));
    return new Products(
        sums.gram.window(0, rank, 0, rank),
        CentredRows.settled(sums.pulled.toDense(), centre),
        CentredRows.settled(sums.pulledColumns.toDense(), centre));
  }

  static double[] times(double[] row, DenseMatrix v) {
    // Only the entries other than zero are read, so a table that is not centred pays nothing.
    DenseMatrix product = DenseMatrix.zeros(1, v.columns());
    for (int j = 0; j < row.length; j++) {
      if (row[j] != 0) {
        v.addRowTo(j, row[j], product, 0);
      }
    }
    return product.array();
  }

  private static final class PartialProducts implements Serializable {
    private static final long serialVersionUID = 1;

    final DenseMatrix gram;
    final Strips pulled;
    final Strips pulledColumns;

    PartialProducts(DenseMatrix gram, Strips pulled, Strips pulledColumns) {
      this.gram = gram;
      this.pulled = pulled;
      this.pulledColumns = pulledColumns;
    }
  }

  private record ProductPass(
      double[] centre, Strips v, Strips centreTimes, boolean pullsBack, int[] columns)
      implements Fold<RowBlock, PartialProducts> {
    @Override
    public PartialProducts reduce(Iterator<RowBlock> blocks) {
      int padded = v.count() * v.width();
      int length = centre.length + 1;
      PartialProducts sums =
          new PartialProducts(
              DenseMatrix.zeros(padded, padded),
              new Strips(length, pullsBack ? v.columns() : 0, v.width()),
              new Strips(length, columns.length, Math.min(columns.length, v.width())));
      blocks.forEachRemaining(block -> add(new CentredRows(block, centre), sums));
      return sums;
    }

    private void add(CentredRows rows, PartialProducts sums) {
      List<DenseMatrix> images = new ArrayList<>();
      for (int k = 0; k < v.count(); k++) {
        images.add(rows.times(v.strip(k), centreTimes.strip(k).rowValues(0)));
        if (pullsBack) {
          rows.addTransposeTimes(images.get(k), sums.pulled.strip(k));
        }
      }
      if (!images.isEmpty()) {
        DenseMatrix image = DenseMatrix.sideBySide(images);
        Blas.addTransposeProduct(1, image, image, sums.gram);
      }
      Strips chosen = Strips.of(rows.columns(columns), sums.pulledColumns.width());
      for (int k = 0; k < chosen.count(); k++) {
        rows.addTransposeTimes(chosen.strip(k), sums.pulledColumns.strip(k));
      }
    }

    @Override
    public PartialProducts merge(PartialProducts earlier, PartialProducts later) {
      earlier.gram.add(1, later.gram);
      earlier.pulled.add(later.pulled);
      earlier.pulledColumns.add(later.pulledColumns);
      return earlier;
    }

    @Override
    public long fixedBytes() {
      return (long) Double.BYTES * centre.length * ((pullsBack ? v.columns() : 0) + columns.length);
    }
  }
}
