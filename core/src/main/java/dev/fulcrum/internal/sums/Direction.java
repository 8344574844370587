package dev.fulcrum.internal.sums;

import java.io.Serializable;
import java.util.BitSet;
import java.util.Comparator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A direction x, with the chain of its level sets, which all set functions share. */
public final class Direction implements Serializable {
  private static final long serialVersionUID = 1;

  private final double[] x;
  private final BitSet[] levels;
  private final double[] gaps;

  Direction(double[] x) {
    this.x = x;
    int[] falling =
        IntStream.range(0, x.length)
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -x[j]))
            .mapToInt(j -> j)
            .toArray();
    levels = new BitSet[x.length - 1];
    gaps = new double[levels.length];
    for (int k = 0; k < levels.length; k++) {
      levels[k] = k == 0 ? new BitSet() : (BitSet) levels[k - 1].clone();
      levels[k].set(falling[k]);
      gaps[k] = x[falling[k]] - x[falling[k + 1]];
    }
  }

  public double[] x() {
    return x;
  }

  /** The Lovász extension of a function that is zero on the empty set and on the whole. */
  public double extension(ToDoubleFunction<BitSet> function) {
    double sum = 0;
    for (int k = 0; k < levels.length; k++) {
      sum += gaps[k] > 0 ? gaps[k] * function.applyAsDouble(levels[k]) : 0;
    }
    return sum;
  }
}
