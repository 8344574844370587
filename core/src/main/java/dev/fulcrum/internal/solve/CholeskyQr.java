package dev.fulcrum.internal.solve;

import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Gram;
import dev.fulcrum.internal.linalg.NormalProduct;
import dev.fulcrum.internal.solve.OrderedCholesky.Verdict;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Factors a tall matrix by repeated Cholesky QR, in as few passes as its conditioning allows. With
 * RᵀR = AᵀA, AR⁻¹ has orthonormal columns (Fukaya, Kannan, Nakatsukasa, Yamamoto and Yanagisawa,
 * "Shifted Cholesky QR for computing the QR factorization of ill-conditioned matrices", 2020).
 *
 * <p>The Cholesky factor of the plain Gram matrix has a relative error of about 10⁻¹⁶·κ², for a
 * condition number κ after scaling, and is the answer when that is small enough. Otherwise it
 * whitens the rows in the next pass, whose Gram matrix is some 10¹³ times better conditioned. The
 * last factor is as accurate as Householder's. Starting from the factor of a sample of the rows
 * saves the earlier passes.
 *
 * <p>Whitening costs d² a row however sparse the row is, so a wide sparse matrix keeps its first
 * factor, and {@link QrFactor#error} says how good that is.
 */
public final class CholeskyQr {
  /** A column is dependent if earlier ones explain all but this share of it. */
  private static final double RANK_TOLERANCE = 1e-13;

  /** The relative error of a number that was saved with 15 digits. */
  private static final double INPUT_ROUNDING = 4e-15;

  /** A well-conditioned Gram matrix shows an error of this size; no further pass improves on it. */
  private static final double BEST_ERROR = 1e-14;

  private static final double AFFORDABLE_OPERATIONS = 2e11;
  private static final double AFFORDABLE_DENSITY = 0.1;
  private static final int MAX_PASSES = 6;

  private final double[] columnNorms;
  private final double[] noise;
  private final boolean canAffordWhitening;
  private OrderedCholesky last;
  private DenseMatrix r;

  private CholeskyQr(
      Gram gram,
      @Nullable DenseMatrix whitener,
      double[] offsets,
      IntToDoubleFunction furtherNoise) {
    columnNorms = gram.columnNorms();

    noise = new double[columnNorms.length];
    Arrays.setAll(
        noise,
        j ->
            RANK_TOLERANCE * columnNorms[j]
                + INPUT_ROUNDING * Math.abs(offsets[j]) * columnNorms[0]
                + furtherNoise.applyAsDouble(j));
    canAffordWhitening =
        gram.density() >= AFFORDABLE_DENSITY
            || gram.rows() * Math.pow(noise.length, 2) <= AFFORDABLE_OPERATIONS;
    last = new OrderedCholesky(gram, whitener, noise);
    r = whitener == null ? last.r() : compose(whitener);
  }

  /** Factors the matrix to a relative error of {@code accuracy}; 0 asks for the best possible. */
  public static QrFactor factor(TallMatrix matrix, double accuracy) {
    return factor(matrix, matrix.gram(null), null, accuracy);
  }

  /** Factors a matrix whose first pass the caller has made, with the given whitener. */
  public static QrFactor factor(
      TallMatrix matrix, Gram gram, @Nullable DenseMatrix whitener, double accuracy) {
    return new CholeskyQr(gram, whitener, matrix.offsets(), matrix::noise)
        .finish(matrix, whitener != null, Math.max(accuracy, BEST_ERROR));
  }

  /**
   * The factor that one Gram matrix gives, without a further pass. A column that it cannot decide
   * on counts as dependent.
   *
   * @param offsets as {@link TallMatrix#offsets}
   */
  public static QrFactor ofGram(Gram gram, @Nullable DenseMatrix whitener, double[] offsets) {
    return new CholeskyQr(gram, whitener, offsets, column -> 0).result(whitener != null);
  }

  /**
   * Factors [A b] for a caller that needs only A's part, of a known rank. A label that the features
   * nearly explain then costs no further pass.
   */
  public static QrFactor factorOfFeatures(
      TallMatrix matrix, @Nullable DenseMatrix whitener, int rank, double accuracy) {
    Gram gram = matrix.gram(whitener);
    if (whitener == null) {
      DenseMatrix features = gram.upper();
      IntStream.range(0, features.rows()).forEach(j -> features.set(j, features.columns() - 1, 0));
      QrFactor plain = ofGram(Gram.of(features), null, matrix.offsets());
      if (plain.error() <= accuracy && plain.rank() == rank) {
        return plain;
      }
    }
    return factor(matrix, gram, whitener, accuracy);
  }

  private QrFactor finish(TallMatrix matrix, boolean startedWhitened, double accuracy) {
    boolean whitened = startedWhitened;
    for (int pass = 1; pass < MAX_PASSES; pass++) {
      boolean accurate = last.error() <= accuracy || !canAffordWhitening;
      if (accurate
          && (undecided().length == 0 || (!canAffordWhitening && decideByRefinement(matrix)))) {
        break;
      }
      DenseMatrix whitener = r;
      last = new OrderedCholesky(matrix.gram(whitener), whitener, noise);
      r = compose(whitener);
      whitened = true;
    }
    return result(whitened);
  }

  private QrFactor result(boolean whitened) {
    boolean[] independent = new boolean[noise.length];
    for (int j = 0; j < independent.length; j++) {
      independent[j] = last.verdicts()[j] == Verdict.INDEPENDENT;
    }
    return new QrFactor(r, independent, last.tolerances(), columnNorms, last.error(), whitened);
  }

  /** Multiplies the latest factor into the whitener that its Gram matrix was summed with. */
  private DenseMatrix compose(DenseMatrix whitener) {
    DenseMatrix product = last.r().times(whitener);
    for (int j = 0; j < noise.length; j++) {
      if (last.verdicts()[j] != Verdict.INDEPENDENT) {
        // If the whitener took this column for independent, it has distorted the later ones, which
        // need another pass.
        if (whitener.squaredNorm(j, j + 1, noise.length) > 0) {
          last.verdicts()[j] = Verdict.UNDECIDED;
        }
        product.clearRow(j);
        product.set(j, j, 1);
      }
    }
    return product;
  }

  private int[] undecided() {
    return IntStream.range(0, noise.length)
        .filter(j -> last.verdicts()[j] == Verdict.UNDECIDED)
        .toArray();
  }

  /**
   * Regresses each undecided column on those before it, by iterative refinement, in passes that
   * keep sparse rows sparse. Returns false if a column proves independent after all, so that the
   * columns after it have to be factored again.
   */
  private boolean decideByRefinement(TallMatrix matrix) {
    for (int pass = 0; pass < MAX_PASSES && undecided().length > 0; pass++) {
      int[] columns = undecided();
      DenseMatrix combinations = DenseMatrix.zeros(noise.length, columns.length);
      for (int k = 0; k < columns.length; k++) {
        combinations.set(columns[k], k, 1);
      }
      Blas.solve(r, combinations);
      NormalProduct residuals = matrix.normalProduct(combinations);
      Blas.solveTransposed(r, residuals.product());
      for (int k = 0; k < columns.length; k++) {
        if (!refine(columns[k], residuals.squaredNorm(k), residuals.product().columnValues(k))) {
          return false;
        }
      }
    }
    return undecided().length == 0;
  }

  private boolean refine(int column, double squaredResidual, double[] correction) {
    double remaining = squaredResidual;
    for (int i = 0; i < column; i++) {
      if (last.verdicts()[i] == Verdict.INDEPENDENT) {
        r.add(i, column, correction[i]);
        remaining -= correction[i] * correction[i];
      }
    }
    if (Math.sqrt(squaredResidual) <= last.tolerances()[column]) {
      last.verdicts()[column] = Verdict.DEPENDENT;
    } else if (remaining > squaredResidual / 2) {
      if (column < noise.length - 1) {
        return false;
      }
      last.verdicts()[column] = Verdict.INDEPENDENT;
      r.set(column, column, Math.sqrt(remaining));
    }
    return true;
  }
}
