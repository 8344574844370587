package dev.fulcrum.internal.signal;

import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.GramSum;
import dev.fulcrum.internal.linalg.Loops;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Least-squares amplitudes for a set of frequencies, on samples at random times. There the
 * frequencies are nearly orthogonal, so solving for one at a time converges in a few sweeps.
 */
final class ToneFit {
  private static final int MOST_SWEEPS = 100;
  private static final int BATCH = 256;

  private final ModularRoots circle;
  private final long[] times;
  private final double[] samples;
  private final double power;
  private List<Tone> tones = List.of();
  private double left;

  ToneFit(Series series, ModularRoots circle, int count, SplittableRandom random) {
    this.circle = circle;
    times = random.longs(count, 0, circle.length).toArray();
    samples = series.read(times);
    power = Loops.dot(samples, samples) / count;
    left = power;
  }

  /** The signal's mean power. */
  double power() {
    return power;
  }

  /** The mean power that the tones leave. */
  double left() {
    return left;
  }

  /** The greatest first. */
  List<Tone> tones() {
    return tones;
  }

  /** Fits the strongest few of the present tones again, with some more frequencies. */
  void add(List<Long> more, int kept) {
    long[] frequencies =
        Stream.concat(tones.stream().limit(kept).map(Tone::frequency), more.stream())
            .distinct()
            .mapToLong(f -> f)
            .toArray();
    int size = 2 * frequencies.length;
    List<double[]> gram = gram(frequencies);
    double[] x = new double[size];
    double[] gradient = Arrays.copyOf(gram.get(size), size);
    for (int sweep = 0;
        sweep < MOST_SWEEPS && Loops.dot(gradient, gradient) > 1e-30 * power;
        sweep++) {
      for (int k = 0; k < size; k++) {
        x[k] += gradient[k];
        Loops.addScaled(-gradient[k], gram.get(k), gradient);
      }
    }
    left = Math.max(0, power - Loops.dot(x, gram.get(size)));
    tones =
        IntStream.range(0, frequencies.length)
            .mapToObj(k -> new Tone(frequencies[k], x[2 * k], x[2 * k + 1]))
            .sorted(Tone.BY_POWER)
            .toList();
  }

  /**
   * The mean products of the waves, and last of the signal, with the waves; for real and imaginary
   * amplitudes in turn.
   */
  private List<double[]> gram(long[] frequencies) {
    int size = 2 * frequencies.length;
    DenseMatrix parts;
    try (GramSum sum = new GramSum(size + 2, null)) {
      DenseMatrix batch = DenseMatrix.zeros(BATCH, size + 2);
      for (int first = 0; first < times.length; first += BATCH) {
        int rows = Math.min(BATCH, times.length - first);
        for (int i = 0; i < rows; i++) {
          for (int k = 0; k < frequencies.length; k++) {
            circle.root(frequencies[k], times[first + i], batch.array(), i * (size + 2) + 2 * k);
          }
          System.arraycopy(samples, 2 * (first + i), batch.array(), i * (size + 2) + size, 2);
        }
        sum.add(batch.rowWindow(0, rows));
      }
      parts = sum.finish().symmetric();
    }
    // Multiplying by i swaps the parts, and negates one.
    return IntStream.rangeClosed(0, size)
        .mapToObj(
            a ->
                Loops.vector(
                    size,
                    b ->
                        (parts.get(a ^ 1, b ^ 1) + ((a + b) % 2 == 0 ? 1 : -1) * parts.get(a, b))
                            / times.length))
        .toList();
  }
}
