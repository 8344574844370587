package dev.fulcrum.internal.sampling;

import dev.fulcrum.Certificate;
import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.solve.QrFactor;
import dev.fulcrum.internal.solve.TallMatrix;
import java.util.Arrays;
import java.util.List;

/**
 * How a sketch distorts a table. For squares, the ratios are the eigenvalues of R⁻ᵀ(ÃᵀÃ)R⁻¹, where
 * RᵀR = AᵀA.
 *
 * @param spectrum the ratios that were measured, rising
 */
public record MeasuredSpectrum(Certificate certificate, List<Double> spectrum) {
  /** Exactly, in one pass over the sketch. */
  public static MeasuredSpectrum of(QrFactor whole, TallMatrix sketch) {
    return of(
        Blas.eigenvalues(whole.whiten(sketch.gram(whole.whitener()))), Certificate.Kind.EXACT);
  }

  public static MeasuredSpectrum of(double[] ratios, Certificate.Kind kind) {
    List<Double> rising =
        Arrays.stream(ratios).map(ratio -> Math.max(0, ratio)).sorted().boxed().toList();
    return new MeasuredSpectrum(
        rising.isEmpty()
            ? new Certificate(1, 1, kind)
            : new Certificate(rising.get(0), rising.get(rising.size() - 1), kind),
        rising);
  }
}
