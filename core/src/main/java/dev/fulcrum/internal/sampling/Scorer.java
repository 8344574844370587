package dev.fulcrum.internal.sampling;

import java.io.Serializable;
import java.util.Optional;

/** Estimates the leverage of each item of a block. */
public interface Scorer<B> extends Serializable {

  /** A new array of scores. Infinity stands for an item that no sample may lose. */
  double[] scores(B block);

  /** Numbers that no score exceeds, if they cost far less than the scores. */
  default Optional<double[]> bounds(B block) {
    return Optional.empty();
  }
}
