package dev.fulcrum.internal.sampling;

import static dev.fulcrum.internal.Hashes.mix;

import java.io.Serializable;
import java.util.SplittableRandom;

/**
 * Random numbers that are a function of a seed, a round and an item's id, so that a retried task,
 * or another partitioning, makes the same choices. An item's content plays no part: duplicates are
 * chosen independently.
 */
public record KeyedRandom(long key) implements Serializable {
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

  public static KeyedRandom of(long seed, int round) {
    return new KeyedRandom(mix(mix(seed) + GOLDEN_RATIO * (round + 1L)));
  }

  /** Uniform on the open interval (0, 1). */
  public double uniform(long id) {
    return ((mix(mix(key + GOLDEN_RATIO * id) ^ key) >>> 12) + 0.5) * 0x1p-52;
  }

  /** As many numbers as an item needs. */
  public SplittableRandom stream(long id) {
    return new SplittableRandom(mix(mix(key + GOLDEN_RATIO * id) ^ key));
  }
}
