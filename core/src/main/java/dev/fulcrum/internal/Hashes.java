package dev.fulcrum.internal;

/** Hashes of 64 bits, which are the same in every process. */
public final class Hashes {
  private Hashes() {}

  /** The output function of SplitMix64: a bijection in which every bit depends on every other. */
  public static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  /** A hash of two values, which depends on their order. */
  public static long of(long first, long second) {
    return mix(mix(first + 0x9e3779b97f4a7c15L) + second);
  }
}
