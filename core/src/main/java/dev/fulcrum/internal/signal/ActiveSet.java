package dev.fulcrum.internal.signal;

import dev.fulcrum.internal.linalg.Loops;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Some columns of A, with the Cholesky factor L of their Gram matrix. Adding or removing one of k
 * columns takes O(k²) operations.
 */
final class ActiveSet {
  /** A column is dependent if the others explain all but this share of its square. */
  private static final double DEPENDENT = 1e-13;

  private final List<Integer> members = new ArrayList<>();
  private final List<double[]> rows = new ArrayList<>();

  int size() {
    return members.size();
  }

  /** In the order in which they were added. */
  int[] members() {
    return members.stream().mapToInt(j -> j).toArray();
  }

  /** Adds column j, given its column of AᵀA. Returns false if it depends on the members. */
  boolean add(int j, double[] gramColumn) {
    double[] row = Arrays.copyOf(forward(SparseVectors.gather(gramColumn, members())), size() + 1);
    double pivot = gramColumn[j] - Loops.dot(row, row);
    if (pivot <= DEPENDENT * gramColumn[j]) {
      return false;
    }
    row[size()] = Math.sqrt(pivot);
    members.add(j);
    return rows.add(row);
  }

  /** Removes the member at a position, and rotates the later rows back into a triangle. */
  void remove(int position) {
    members.remove(position);
    rows.remove(position);
    for (int i = position; i < size(); i++) {
      double norm = Math.hypot(rows.get(i)[i], rows.get(i)[i + 1]);
      double cos = rows.get(i)[i] / norm;
      double sin = rows.get(i)[i + 1] / norm;
      for (double[] row : rows.subList(i, size())) {
        double first = row[i];
        row[i] = cos * first + sin * row[i + 1];
        row[i + 1] = cos * row[i + 1] - sin * first;
      }
      rows.set(i, Arrays.copyOf(rows.get(i), i + 1));
    }
  }

  /** L⁻¹v. */
  double[] forward(double[] v) {
    double[] y = new double[size()];
    for (int i = 0; i < y.length; i++) {
      y[i] = (v[i] - Loops.dot(rows.get(i), y)) / rows.get(i)[i];
    }
    return y;
  }

  /** (LLᵀ)⁻¹v. */
  double[] solve(double[] v) {
    double[] y = forward(v);
    for (int i = y.length - 1; i >= 0; i--) {
      double value = y[i] / rows.get(i)[i];
      Loops.addScaled(-value, rows.get(i), y);
      y[i] = value;
    }
    return y;
  }
}
