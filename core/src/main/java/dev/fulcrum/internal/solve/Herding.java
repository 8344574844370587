package dev.fulcrum.internal.solve;

import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.linalg.RowPanels;
import java.util.Arrays;

/**
 * Chooses unit vectors v, one at a time, so that their sum of vvᵀ follows a target T: each is the
 * one that most lessens the Frobenius norm of the running error. This is kernel herding (Chen,
 * Welling and Smola, 2010) with the kernel (uᵀv)².
 *
 * <p>Choosing v changes each candidate u's cost by (uᵀv)². So that this runs on BLAS, a block of
 * steps chooses among the best few candidates alone, and the others' costs are then brought up to
 * date in one product.
 */
public final class Herding {
  private static final int MOST_STEPS = 192;
  private static final int SHORTLIST = 12;

  /**
   * Short blocks choose better, so they are as short as reading this many entries in all allows.
   */
  private static final double READ_ENTRIES = 1.2e9;

  private Herding() {}

  /**
   * Returns the chosen rows.
   *
   * @param candidates of norm 1
   * @param target of trace {@code count}
   */
  public static int[] choose(DenseMatrix candidates, DenseMatrix target, int count) {
    int size = candidates.rows();
    double[] wanted = RowPanels.map(candidates, rows -> rows.rowProducts(rows.times(target)));
    double[] held = new double[size];
    int block =
        (int)
            Math.max(
                1,
                Math.min(
                    MOST_STEPS,
                    Math.ceil((double) count * size * (candidates.columns() + 20) / READ_ENTRIES)));
    int[] chosen = new int[count];
    for (int done = 0; done < count; done += block) {
      int steps = Math.min(block, count - done);
      double share = (done + (steps + 1) / 2.0) / count;
      // No cost exceeds the count, so every unchosen row ranks above the chosen ones, which get
      // zero.
      int[] shortlist =
          Loops.largest(size, SHORTLIST * steps, i -> 2.0 * count - held[i] + share * wanted[i]);
      DenseMatrix listed = candidates.rows(shortlist);

      double[] local = Arrays.stream(shortlist).mapToDouble(i -> held[i]).toArray();
      for (int step = done; step < done + steps; step++) {
        double now = (step + 1.0) / count;
        int best =
            Loops.largest(
                local.length, 1, k -> 2.0 * count - local[k] + now * wanted[shortlist[k]])[0];
        double[] cosines = listed.times(DenseMatrix.column(listed.rowValues(best))).array();
        Arrays.setAll(
            local, k -> k == best ? Double.POSITIVE_INFINITY : local[k] + cosines[k] * cosines[k]);
        chosen[step] = shortlist[best];
        held[shortlist[best]] = Double.POSITIVE_INFINITY;
      }
      DenseMatrix added =
          candidates.rows(Arrays.copyOfRange(chosen, done, done + steps)).transposed();
      Loops.addScaled(1, RowPanels.map(candidates, rows -> rows.times(added).rowSquares()), held);
    }
    return chosen;
  }
}
