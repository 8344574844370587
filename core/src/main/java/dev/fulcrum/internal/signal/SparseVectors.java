package dev.fulcrum.internal.signal;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Small operations on signals that are mostly zero. */
public final class SparseVectors {
  private SparseVectors() {}

  static double[] unit(int length, int index) {
    return scatter(length, new int[] {index}, new double[] {1});
  }

  public static int[] support(double[] x) {
    return IntStream.range(0, x.length).filter(j -> x[j] != 0).toArray();
  }

  static double[] gather(double[] x, int[] support) {
    return Arrays.stream(support).mapToDouble(j -> x[j]).toArray();
  }

  static double[] scatter(int length, int[] support, double[] values) {
    double[] x = new double[length];
    for (int k = 0; k < support.length; k++) {
      x[support[k]] = values[k];
    }
    return x;
  }

  static int[] union(int[] first, int[] second) {
    return IntStream.concat(Arrays.stream(first), Arrays.stream(second))
        .distinct()
        .sorted()
        .toArray();
  }

  static double maxSize(double[] x) {
    return Arrays.stream(x).map(Math::abs).max().orElse(0);
  }
}
