package dev.fulcrum.internal.sketch;

import dev.fulcrum.InvalidOptionException;
import java.io.Serializable;

/**
 * What a sample is to keep: Σ w·|aᵀx|ᵖ for every x or, if multiscale, the sum of the γp loss, which
 * is a square up to 1 and grows as |r|ᵖ beyond. Huber's loss is γ₁. A sample that keeps γp keeps it
 * for any threshold in place of 1.
 */
public record PreservedLoss(double p, boolean multiscale) implements Serializable {
  public static final PreservedLoss SQUARES = new PreservedLoss(2, false);

  public PreservedLoss {
    if (!(p > 0 && Double.isFinite(p)) || (multiscale && p > 2)) {
      throw new InvalidOptionException(
          "Cannot use the power "
              + p
              + ". Give a number above 0"
              + (multiscale ? " and at most 2." : "."));
    }
  }

  public boolean isSquares() {
    return p == 2;
  }

  double loss(double r) {
    double size = Math.abs(r);
    if (multiscale && size <= 1) {
      return size * size;
    }
    double power = p == 1 ? size : Math.pow(size, p);
    return multiscale ? 1 + 2 / p * (power - 1) : power;
  }
}
