package dev.fulcrum.internal.signal;

import dev.fulcrum.internal.linalg.Loops;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * One round of the sparse Fourier transform, after Hassanieh, Indyk, Katabi and Price.
 *
 * <p>Reading every σ-th sample multiplies each frequency by σ, so a random σ scatters any set of
 * frequencies. A short windowed FFT then shows most of them as peaks of their own. The same FFT
 * from a later start turns a peak's phase in proportion to its frequency, and starts that grow by a
 * factor of 8 give three more bits of it each.
 */
final class ToneSearch {
  private static final int GROWTH = 8;

  /**
   * A peak is one tone if its phases agree so well that their mean keeps this much of its power.
   */
  private static final double COHERENT = 0.85;

  private static final double ABOVE_MEDIAN = 4;

  private final ModularRoots circle;
  private final int bins;
  private final long[] shifts;
  private final double[] window;
  private final DoubleFFT_1D plan;

  /**
   * What a round saw.
   *
   * @param loudest the power of the highest peak, whether or not it was one tone
   */
  record Sighting(List<Long> frequencies, double loudest) {}

  ToneSearch(ModularRoots circle, int bins) {
    this.circle = circle;
    this.bins = bins;
    shifts = shifts(circle.length, bins);
    // Blackman's window, of sum 1.
    window =
        Loops.vector(
            bins,
            i ->
                (0.42
                        - 0.5 * Math.cos(2 * Math.PI * i / bins)
                        + 0.08 * Math.cos(4 * Math.PI * i / bins))
                    / (0.42 * bins));
    plan = Ffts.plan(bins);
  }

  /** The samples that a round reads. */
  static long cost(long length, long bins) {
    return bins * shifts(length, bins).length;
  }

  private static long[] shifts(long length, long bins) {
    return LongStream.concat(
            LongStream.of(0),
            LongStream.iterate(bins / 4, shift -> shift < length, shift -> GROWTH * shift))
        .toArray();
  }

  /** Looks for up to this many tones beside those that are known. */
  Sighting run(Series series, List<Tone> known, int most, SplittableRandom random) {
    long stride = circle.unit(random);
    long start = random.nextLong(circle.length);
    long[] times = new long[shifts.length * bins];
    Arrays.setAll(
        times,
        k ->
            (start + circle.times(stride, (shifts[k / bins] + k % bins) % circle.length))
                % circle.length);
    double[] spectra = series.read(times);
    double[] power = new double[bins];
    for (int first = 0; first < times.length; first += bins) {
      subtract(known, times[first], stride, spectra, 2 * first);
      for (int i = 0; i < 2 * bins; i++) {
        spectra[2 * first + i] *= window[i / 2];
      }
      plan.complexForward(spectra, 2 * first);
      for (int i = 0; i < 2 * bins; i++) {
        power[i / 2] += spectra[2 * first + i] * spectra[2 * first + i] / shifts.length;
      }
    }
    double floor = ABOVE_MEDIAN * new Median().evaluate(power);
    int[] peaks =
        Loops.largest(
            bins,
            most,
            b ->
                power[b] > floor
                        && power[b] >= power[(b + 1) % bins]
                        && power[b] >= power[(b + bins - 1) % bins]
                    ? power[b]
                    : 0);
    long inverse = circle.inverse(stride);
    return new Sighting(
        Arrays.stream(peaks)
            .mapToObj(bin -> locate(spectra, bin, power[bin]))
            .flatMapToLong(OptionalLong::stream)
            .mapToObj(scattered -> circle.times(scattered, inverse))
            .toList(),
        SparseVectors.maxSize(power));
  }

  /** Takes the known tones out of a run of samples, turning each from one sample to the next. */
  private void subtract(List<Tone> known, long start, long stride, double[] samples, int offset) {
    int count = known.size();
    double[] values = new double[2 * count];
    double[] turns = new double[2 * count];
    for (int k = 0; k < count; k++) {
      Tone tone = known.get(k);
      circle.root(tone.frequency(), start, turns, 2 * k);
      values[2 * k] = tone.re() * turns[2 * k] - tone.im() * turns[2 * k + 1];
      values[2 * k + 1] = tone.re() * turns[2 * k + 1] + tone.im() * turns[2 * k];
      circle.root(tone.frequency(), stride, turns, 2 * k);
    }
    for (int i = 0; i < bins; i++) {
      double sumRe = 0;
      double sumIm = 0;
      for (int k = 0; k < values.length; k += 2) {
        double re = values[k];
        double im = values[k + 1];
        sumRe += re;
        sumIm += im;
        values[k] = re * turns[k] - im * turns[k + 1];
        values[k + 1] = re * turns[k + 1] + im * turns[k];
      }
      samples[offset + 2 * i] -= sumRe;
      samples[offset + 2 * i + 1] -= sumIm;
    }
  }

  /** The scattered frequency of a peak, if it is one tone. */
  private OptionalLong locate(double[] spectra, int bin, double power) {
    double turnsPerStep = (double) bin / bins;
    double[] phases =
        Loops.vector(
            shifts.length,
            j ->
                Math.atan2(spectra[2 * (j * bins + bin) + 1], spectra[2 * (j * bins + bin)])
                    / (2 * Math.PI));
    for (int j = 1; j < shifts.length; j++) {
      double miss = phases[j] - phases[0] - turnsPerStep * (double) shifts[j];
      turnsPerStep += (miss - Math.rint(miss)) / (double) shifts[j];
    }
    long frequency =
        Math.floorMod(Math.round(turnsPerStep * (double) circle.length), circle.length);
    double[] root = new double[2];
    double re = 0;
    double im = 0;
    for (int j = 0; j < shifts.length; j++) {
      circle.root(frequency, shifts[j], root, 0);
      int at = 2 * (j * bins + bin);
      re += (spectra[at] * root[0] + spectra[at + 1] * root[1]) / shifts.length;
      im += (spectra[at + 1] * root[0] - spectra[at] * root[1]) / shifts.length;
    }
    return re * re + im * im >= COHERENT * power
        ? OptionalLong.of(frequency)
        : OptionalLong.empty();
  }
}
