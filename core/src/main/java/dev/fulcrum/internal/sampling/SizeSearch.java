package dev.fulcrum.internal.sampling;

import dev.fulcrum.Certificate;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Looks for nearly the smallest sample that keeps the distortion within a limit. It steers by ε ∝
 * 1/√size, between the sizes known to fail and to pass, and bisects where that does not converge.
 * The distortion is not quite monotone in the size, but what is returned has been measured.
 *
 * @param tolerance the search ends when the size, or the distortion's square, is within this share
 *     of its bound
 */
public record SizeSearch(double epsilon, double tolerance) {
  /** Where steering has not converged by now, the distortion is too ragged for it. */
  private static final int STEERED_TRIES = 5;

  /** The most that one step multiplies or divides the size by. */
  private static final double REACH = 4;

  /**
   * Returns the best sample of a size from {@code least} to {@code most}; null if that of {@code
   * most} fails.
   */
  public <S> @Nullable S run(
      int least,
      int most,
      double firstGuess,
      IntFunction<S> ofSize,
      Function<S, Certificate> certificate) {
    S best = null;
    int tooFew = Math.min(least, most) - 1;
    int enough = most + 1;
    double guess = Math.max(least, firstGuess);
    for (int tries = 1;
        enough - tooFew > (best == null ? 1 : Math.max(1, tolerance * enough));
        tries++) {
      boolean steers =
          best == null
              ? !Double.isNaN(guess)
              : tries <= STEERED_TRIES && guess > tooFew && guess < enough;
      int size =
          (int)
              Math.max(
                  tooFew + 1,
                  Math.min(enough - 1, steers ? guess : (tooFew + (double) enough) / 2));
      S sample = ofSize.apply(size);
      double share = certificate.apply(sample).epsilon() / epsilon;
      if (share <= 1) {
        best = sample;
        enough = size;
        if (share * share >= 1 - tolerance) {
          break;
        }
      } else {
        tooFew = size;
      }
      // Until a size passes, the safety margin doubles with each failure.
      double aim = 1 + (best == null ? Math.scalb(tolerance, tries - 1) : tolerance / 2);
      guess = size * Math.max(1 / REACH, Math.min(REACH, aim * share * share));
    }
    return best;
  }
}
