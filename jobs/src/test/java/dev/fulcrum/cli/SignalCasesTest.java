package dev.fulcrum.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Signal files that are easily misread, each with a second example of its kind. */
class SignalCasesTest {
  private static final Path CASES = Fulcrum.ROOT.resolve("jobs/src/test/resources/cases/signals");

  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource({"tone.f32,2000", "tone32.npy,2000", "tone16.wav,6.553e7"})
  void findsTheTonesWhateverTheNumbersAre(String file, double size) {
    Map<Long, Double> found =
        sizes(Fulcrum.run(scratch, "sfft", CASES.resolve(file), "--sparsity", 4));

    assertThat(found).containsOnlyKeys(440L, 7560L, 1000L, 7000L);
    assertThat(found.get(440L)).isCloseTo(size, withinPercentage(0.1));
    assertThat(found.get(7000L)).isCloseTo(size / 2, withinPercentage(0.1));
  }

  @ParameterizedTest
  @CsvSource({"x.dat,>i2", "x.s16,"})
  void readsIntegersByTheirTypeOrExtension(String name, String dtype) throws IOException {
    ByteBuffer bytes =
        ByteBuffer.allocate(128)
            .order(dtype == null ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    IntStream.range(0, 64).forEach(t -> bytes.putShort((short) (t % 2 == 0 ? 300 : -300)));
    Stream<Object> type = Stream.ofNullable(dtype).map(code -> "--dtype=" + code);

    assertThat(
            sizes(
                Fulcrum.run(
                    scratch,
                    "sfft",
                    Files.write(scratch.resolve(name), bytes.array()),
                    Stream.concat(type, Stream.of("--sparsity", 1)).toArray())))
        .isEqualTo(Map.of(32L, 64 * 300.0));
  }

  @Test
  void aStereoWavNeedsItsChannelAndGivesHertz() throws IOException {
    byte[] frames = new byte[6 * 1_000];
    for (int t = 0; t < 1_000; t++) {
      int value = (int) Math.round(1e6 * Math.cos(2 * Math.PI * 30 * t / 1_000));
      for (int k = 0; k < 3; k++) {
        frames[6 * t + 3 + k] = (byte) (value >> (8 * k));
      }
    }
    Path file = scratch.resolve("stereo.wav");
    AudioSystem.write(
        new AudioInputStream(
            new ByteArrayInputStream(frames), new AudioFormat(2_000, 24, 2, true, false), 1_000),
        AudioFileFormat.Type.WAVE,
        file.toFile());

    Fulcrum.run(scratch, "sfft", file, "--sparsity", 2).failed(3, "--column");
    Fulcrum found = Fulcrum.run(scratch, "sfft", file, "--sparsity", 2, "--column", 1);

    assertThat(found.table("frequencies.csv").collectAsList())
        .extracting(row -> row.<String>getAs("hz"))
        .containsExactlyInAnyOrder("60", "-60");
    assertThat(sizes(found).get(30L)).isCloseTo(5e8, withinPercentage(1e-3));
  }

  @Test
  void aLogOfSeveralChannelsNeedsItsColumn() throws IOException {
    Path accel = CASES.resolve("accel.csv");
    Path bare = Files.write(scratch.resolve("bare.csv"), Files.readAllLines(accel).subList(1, 101));

    Fulcrum.run(scratch, "sfft", accel, "--sparsity", 4).failed(3, "--column", "--features");
    Fulcrum.run(scratch, "sfft", bare, "--sparsity", 4).failed(3, "--column");
    assertThat(sizes(Fulcrum.run(scratch, "sfft", accel, "--sparsity", 4, "--column", "ax")))
        .containsOnlyKeys(55L, 945L, 125L, 875L);
    assertThat(
            Fulcrum.run(
                    scratch, "sfft", bare, "--sparsity", 1, "--features", "c1,c2,c3", "--rate", 3)
                .table("frequencies.csv")
                .columns())
        .endsWith("hz");
    Fulcrum.run(scratch, "measure", accel, "--column", "ax").succeeded();
  }

  @Test
  void theShareOfTheEnergyCountsThePulsesThatTheSearchMissed() throws IOException {
    int length = 1 << 20;
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * length).order(ByteOrder.LITTLE_ENDIAN);
    IntStream.range(0, length)
        .forEach(
            t ->
                bytes.putDouble(
                    1e-3 * Math.cos(2 * Math.PI * 77 * t / length) + (t == 12_345 ? 100 : 0)));

    Fulcrum found =
        Fulcrum.run(
            scratch,
            "sfft",
            Files.write(scratch.resolve("pulse.f64"), bytes.array()),
            "--sparsity",
            2);

    assertThat(found.report().at("/sfft/explained").asDouble())
        .isCloseTo(0.5e-6 * length / 1e4, withinPercentage(1));
    assertThat(found.err()).contains("rare pulses");
  }

  @Test
  void transparencyIsLaidOverWhite() throws IOException {
    BufferedImage veil = new BufferedImage(2, 2, BufferedImage.TYPE_INT_ARGB);
    veil.setRGB(1, 0, 0x33000000);
    ImageIO.write(veil, "png", scratch.resolve("veil.png").toFile());

    assertThat(pixels(CASES.resolve("alpha.png"), 1_350)).contains(0.0, 255.0);
    assertThat(pixels(scratch.resolve("veil.png"), 4)).containsExactly(255.0, 204.0, 255.0, 255.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"jpeg", "tiff"})
  void readsOtherPictures(String format) throws IOException {
    BufferedImage grey = new BufferedImage(2, 2, BufferedImage.TYPE_BYTE_GRAY);
    grey.getRaster().setPixels(0, 0, 2, 2, new int[] {80, 80, 80, 80});
    ImageIO.write(grey, format, scratch.resolve("picture").toFile());

    assertThat(pixels(scratch.resolve("picture"), 4)).containsOnly(80.0);
  }

  private Collection<Double> pixels(Path picture, int count) {
    return Fulcrum.run(scratch, "measure", picture, "--rows", count)
        .bySourceRow("measurements.csv")
        .values();
  }

  private static Map<Long, Double> sizes(Fulcrum found) {
    return found.table("frequencies.csv").collectAsList().stream()
        .collect(
            Collectors.toMap(
                row -> Long.valueOf(row.getString(0)),
                row ->
                    Math.hypot(
                        Double.parseDouble(row.getString(1)),
                        Double.parseDouble(row.getString(2)))));
  }
}
