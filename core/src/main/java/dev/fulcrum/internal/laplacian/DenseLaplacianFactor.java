package dev.fulcrum.internal.laplacian;

import dev.fulcrum.Certificate;
import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import java.util.stream.IntStream;

/**
 * The exact factor L = RᵀR of a small graph, with the last vertex of each component as its ground.
 * Each pivot is taken as the sum of its row, not by subtraction, so every entry is accurate
 * whatever the range of the weights. That is the elimination of Grassmann, Taksar and Heyman
 * (1985), which LAPACK does not have.
 */
public final class DenseLaplacianFactor {
  private static final int PANEL_ROWS = 64;

  /** A ground has the identity's row. */
  private final DenseMatrix r;

  private final boolean[] isGround;

  public DenseLaplacianFactor(Edges edges) {
    int n = edges.vertices;
    r = DenseMatrix.zeros(n, n);
    isGround = new boolean[n];
    for (int edge = 0; edge < edges.size(); edge++) {
      r.add(
          Math.min(edges.from[edge], edges.to[edge]),
          Math.max(edges.from[edge], edges.to[edge]),
          -edges.weights[edge]);
    }
    for (int first = 0; first < n; first += PANEL_ROWS) {
      int height = Math.min(PANEL_ROWS, n - first);
      DenseMatrix panel = r.window(first, height, first, n - first);
      Blas.addTransposeProduct(
          -1, r.window(0, first, first, height), r.window(0, first, first, n - first), panel);
      factor(panel, first);
    }
  }

  /** The bytes that factoring and comparing graphs of this many vertices takes on the heap. */
  public static double bytes(int vertices) {
    return 3.0 * Double.BYTES * vertices * vertices;
  }

  /** Points whose squared distances are the effective resistances: the rows of R⁻¹. */
  DenseMatrix points() {
    DenseMatrix inverse = DenseMatrix.zeros(r.rows(), r.rows());
    IntStream.range(0, r.rows())
        .filter(vertex -> !isGround[vertex])
        .forEach(vertex -> inverse.set(vertex, vertex, 1));
    Blas.solve(r, inverse);
    return inverse;
  }

  /** The exact distortion of a sample that has the same components. */
  public Certificate distortion(Edges sample) {
    int[] free = IntStream.range(0, r.rows()).filter(vertex -> !isGround[vertex]).toArray();
    DenseMatrix ratio = new DenseLaplacianFactor(sample).r;
    IntStream.range(0, r.rows()).filter(vertex -> isGround[vertex]).forEach(ratio::clearRow);
    Blas.solveRight(r, ratio);
    DenseMatrix gram = DenseMatrix.zeros(r.rows(), r.rows());
    Blas.addGram(1, ratio, gram);
    double[] spectrum = Blas.eigenvalues(gram.compactTo(free));
    return new Certificate(
        Math.max(0, spectrum[0]), spectrum[free.length - 1], Certificate.Kind.EXACT);
  }

  private void factor(DenseMatrix panel, int first) {
    for (int i = 0; i < panel.rows(); i++) {
      double pivot = 0;
      for (int j = 0; j < panel.columns(); j++) {
        if (j <= i) {
          panel.set(i, j, 0);
        }
        pivot -= panel.get(i, j);
      }
      isGround[first + i] = pivot == 0;
      double diagonal = pivot == 0 ? 1 : Math.sqrt(pivot);
      panel.scaleRow(i, 1 / diagonal);
      for (int below = i + 1; below < panel.rows(); below++) {
        panel.addRow(i, -panel.get(i, below), below);
      }
      panel.set(i, i, diagonal);
    }
  }
}
