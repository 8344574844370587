package dev.fulcrum.testing;

import dev.fulcrum.Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.QRDecomposition;

/** Textbook dense computations that share no code with Fulcrum, to check it against. */
public final class Dense {
  private Dense() {}

  /** The rows of an orthonormal basis of the columns, by Gram-Schmidt applied twice. */
  public static double[][] basis(double[][] rows) {
    List<double[]> basis = new ArrayList<>();
    for (int j = 0; j < rows[0].length; j++) {
      double[] column = column(rows, j);
      double before = norm(column);
      for (int sweep = 0; sweep < 2; sweep++) {
        for (double[] earlier : basis) {
          double overlap = dot(earlier, column);
          Arrays.setAll(column, i -> column[i] - overlap * earlier[i]);
        }
      }
      double after = norm(column);
      if (after > 1e-11 * before) {
        basis.add(Arrays.stream(column).map(value -> value / after).toArray());
      }
    }
    double[][] columns = basis.toArray(double[][]::new);
    return IntStream.range(0, rows.length)
        .mapToObj(i -> column(columns, i))
        .toArray(double[][]::new);
  }

  public static double[] leverage(double[][] rows) {
    return Arrays.stream(basis(rows)).mapToDouble(row -> dot(row, row)).toArray();
  }

  /** The distortion of a weighted sample, given the {@link #basis} of all rows. */
  public static Certificate distortion(double[][] basis, Map<Long, Double> weights) {
    int rank = basis[0].length;
    double[][] sum = new double[rank][rank];
    weights.forEach(
        (row, weight) -> {
          double[] q = basis[Math.toIntExact(row)];
          for (int i = 0; i < rank; i++) {
            for (int j = 0; j < rank; j++) {
              sum[i][j] += weight * (q[i] * q[j]);
            }
          }
        });
    double[] spectrum = new EigenDecomposition(new Array2DRowRealMatrix(sum)).getRealEigenvalues();
    return new Certificate(spectrum[rank - 1], spectrum[0], Certificate.Kind.EXACT);
  }

  /** Least squares by Householder QR, for rows whose last entry is the label. */
  public static double[] solve(double[][] rows) {
    return qr(rows)
        .getSolver()
        .solve(new ArrayRealVector(column(rows, rows[0].length - 1)))
        .toArray();
  }

  /** The standard errors of {@link #solve}, given the residual's degrees of freedom. */
  public static double[] standardErrors(double[][] rows, int freedom) {
    int width = rows[0].length - 1;
    double noise = squaredResidual(rows, solve(rows)) / freedom;
    var inverse =
        new QRDecomposition(qr(rows).getR().getSubMatrix(0, width - 1, 0, width - 1))
            .getSolver()
            .getInverse();
    return IntStream.range(0, width)
        .mapToDouble(j -> Math.sqrt(noise) * inverse.getRowVector(j).getNorm())
        .toArray();
  }

  public static double squaredResidual(double[][] rows, double[] x) {
    return Arrays.stream(rows).mapToDouble(row -> Math.pow(dot(x, row) - row[x.length], 2)).sum();
  }

  /** ‖x − truth‖ / ‖truth‖. */
  public static double relativeError(double[] x, double[] truth) {
    return new ArrayRealVector(x).getDistance(new ArrayRealVector(truth)) / norm(truth);
  }

  public static double[][] withIntercept(double[][] rows) {
    return Arrays.stream(rows).map(row -> ArrayUtils.insert(0, row, 1.0)).toArray(double[][]::new);
  }

  public static double[][] withoutLast(double[][] rows) {
    return Arrays.stream(rows)
        .map(row -> Arrays.copyOf(row, row.length - 1))
        .toArray(double[][]::new);
  }

  /** The product of x with the start of y. */
  public static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }

  public static double[] column(double[][] rows, int column) {
    return Arrays.stream(rows).mapToDouble(row -> row[column]).toArray();
  }

  private static double norm(double[] x) {
    return Math.sqrt(dot(x, x));
  }

  private static QRDecomposition qr(double[][] rows) {
    return new QRDecomposition(new Array2DRowRealMatrix(withoutLast(rows), false));
  }
}
