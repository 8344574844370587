package dev.fulcrum.internal.signal;

import java.math.BigInteger;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.apache.commons.math3.util.ArithmeticUtils;

/** The integers modulo a length of up to 2⁴⁰, and their roots of unity. */
final class ModularRoots {
  static final long MAX_LENGTH = 1L << 40;
  private static final int BITS = 10;
  private static final int MASK = (1 << BITS) - 1;

  final long length;
  private final double reciprocal;

  /** The cosine and sine of each value of each digit of a position. */
  private final double[][] roots;

  ModularRoots(long length) {
    this.length = length;
    reciprocal = 1.0 / (double) length;
    roots = new double[(Long.SIZE - Long.numberOfLeadingZeros(length - 1) + BITS - 1) / BITS][];
    for (int digit = 0; digit < roots.length; digit++) {
      int shift = BITS * digit;
      roots[digit] = new double[2 * (int) Math.min(MASK + 1, 1 + (length >> shift))];
      for (int k = 0; k < roots[digit].length / 2; k++) {
        double angle = 2 * Math.PI * (double) ((long) k << shift) / (double) length;
        roots[digit][2 * k] = Math.cos(angle);
        roots[digit][2 * k + 1] = Math.sin(angle);
      }
    }
  }

  /** The product wraps around, but the difference does not. */
  long times(long a, long b) {
    long quotient = (long) ((double) a * (double) b * reciprocal);
    long rest = a * b - quotient * length;
    return rest < 0 ? rest + length : rest >= length ? rest - length : rest;
  }

  /** Writes e^(2πi·a·b/length) to two entries of an array. */
  void root(long a, long b, double[] target, int at) {
    long position = times(a, b);
    double re = 1;
    double im = 0;
    for (double[] table : roots) {
      int k = 2 * (int) (position & MASK);
      double next = re * table[k] - im * table[k + 1];
      im = re * table[k + 1] + im * table[k];
      re = next;
      position >>= BITS;
    }
    target[at] = re;
    target[at + 1] = im;
  }

  /** A random number that has an inverse. */
  long unit(SplittableRandom random) {
    return LongStream.generate(() -> random.nextLong(1, length))
        .filter(a -> ArithmeticUtils.gcd(a, length) == 1)
        .findFirst()
        .orElseThrow();
  }

  long inverse(long unit) {
    return BigInteger.valueOf(unit).modInverse(BigInteger.valueOf(length)).longValue();
  }
}
