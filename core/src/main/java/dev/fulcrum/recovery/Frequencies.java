package dev.fulcrum.recovery;

import dev.fulcrum.internal.signal.Series;
import dev.fulcrum.internal.signal.SparseFft;
import java.util.List;
import java.util.Optional;

/**
 * The largest frequencies of one signal.
 *
 * @param largest the greatest first; fewer than were asked for if the rest are rounding
 * @param explained their share of the signal's energy, estimated from the samples that were read
 * @param plainReason why a plain FFT was taken, if one was
 */
public record Frequencies(
    List<Frequency> largest,
    long length,
    long samplesRead,
    double explained,
    Optional<String> plainReason) {
  static Frequencies find(Series series, int count, long seed) {
    SparseFft.FoundTones found = SparseFft.find(series, count, seed);
    double n = (double) series.length();
    return new Frequencies(
        found.tones().stream()
            .map(tone -> new Frequency(tone.frequency(), n * tone.re(), n * tone.im()))
            .toList(),
        series.length(),
        found.samplesRead(),
        found.explained(),
        Optional.of(found.plainReason()).filter(reason -> !reason.isEmpty()));
  }
}
