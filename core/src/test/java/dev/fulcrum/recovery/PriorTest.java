package dev.fulcrum.recovery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.fulcrum.InvalidInputException;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.signal.GenerativePrior;
import dev.fulcrum.internal.signal.MatrixOperator;
import dev.fulcrum.internal.signal.Recoverer;
import dev.fulcrum.internal.signal.RecoveryGoal;
import dev.fulcrum.testing.Dense;
import dev.fulcrum.testing.LocalSpark;
import dev.fulcrum.testing.Network;
import dev.fulcrum.testing.PublicData;
import dev.fulcrum.testing.Signal;
import dev.fulcrum.testing.Tables;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(LocalSpark.class)
class PriorTest {
  @TempDir Path scratch;

  private Prior load(byte[] bytes) throws IOException {
    return Prior.load(
        LocalSpark.spark(), Files.write(scratch.resolve("prior.safetensors"), bytes).toString());
  }

  private static byte[] file(String header, int... data) {
    ByteBuffer bytes =
        ByteBuffer.allocate(Long.BYTES + header.length() + data.length)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putLong(header.length())
            .put(header.replace('\'', '"').getBytes(UTF_8));
    Arrays.stream(data).forEach(value -> bytes.put((byte) value));
    return bytes.array();
  }

  @Test
  void beatsTheLassoOnDigitsThatItWasNotTrainedOn() throws IOException {
    double[][] digits =
        Files.readAllLines(PublicData.file("signals/optdigits.tra")).stream()
            .map(
                line ->
                    Arrays.stream(line.split(",", -1))
                        .limit(64)
                        .mapToDouble(cell -> Double.parseDouble(cell) / 16)
                        .toArray())
            .toArray(double[][]::new);
    GenerativePrior decoder =
        load(new Network(Arrays.copyOf(digits, 3_000), 25).safetensors()).decoder();
    double[][] errors =
        IntStream.range(3_000, 3_041)
            .mapToObj(
                k -> {
                  double[] cells =
                      Arrays.stream(Signal.measured(Tables.gaussian(16, 64, k), digits[k], 0, k))
                          .flatMapToDouble(Arrays::stream)
                          .toArray();
                  MatrixOperator operator =
                      new MatrixOperator(
                          MatrixOperator.Rows.of(List.of(DenseMatrix.wrap(cells, 16, 65))), 64);
                  Stream<double[]> lassos =
                      Stream.of(0.01, 0.3, 3.0, 10.0, 30.0)
                          .map(
                              penalty ->
                                  Recoverer.solve(
                                          operator,
                                          new RecoveryGoal(
                                              RecoveryGoal.Strategy.L1,
                                              0,
                                              0,
                                              penalty,
                                              Loops.vector(64, j -> 1),
                                              1_000))
                                      .x());
                  return new double[] {
                    Dense.relativeError(decoder.search(operator, 0, 5, k).x(), digits[k]),
                    lassos.mapToDouble(x -> Dense.relativeError(x, digits[k])).min().orElseThrow()
                  };
                })
            .toArray(double[][]::new);
    double[] medians =
        IntStream.range(0, 2)
            .mapToDouble(j -> Arrays.stream(Dense.column(errors, j)).sorted().toArray()[20])
            .toArray();
    assertThat(medians[0]).isLessThan(0.75 * medians[1]);
  }

  @Test
  void findsASignalThatTheDecoderGives() throws IOException {
    Network network = new Network(new double[1][100], 0);
    double[] x = network.decode(Tables.gaussian(1, 8, 5)[0]);
    Prior prior = load(network.safetensors());
    for (Sensing sensing : List.of(Sensing.GAUSSIAN, Sensing.PIXELS)) {
      assertThat(
              Recovery.of(Measurer.of(LocalSpark.spark(), x).operator(sensing).rows(30).run())
                  .label("label")
                  .operator(sensing)
                  .length(100)
                  .prior(prior)
                  .run()
                  .signal())
          .containsExactly(x, within(1e-5));
    }
  }

  @Test
  void readsHalfPrecisionAndLeavesOutAnEncoder() throws IOException {
    String header =
        "{'encoder.weight':{},'decoder.weight':{'dtype':'F16','shape':[2,1],'data_offsets':[0,4]},'decoder.bias':{'dtype':'BF16','shape':[2],'data_offsets':[4,8]}}";
    GenerativePrior.DenseLayer layer =
        load(file(header, 0x00, 0xbe, 0x01, 0x00, 0x80, 0x3f, 0x20, 0xc0))
            .decoder()
            .layers()
            .get(0);
    assertThat(layer.weights().array()).containsExactly(-1.5, 0x1p-24);
    assertThat(layer.bias()).containsExactly(1, -2.5);
  }

  @Test
  void saysWhatIsWrongWithAFile() {
    byte[] whole = new Network(new double[1][4], 0).safetensors();
    Map.of(
            "not a safetensors file", "PK\3\4 a zipped pickle".getBytes(UTF_8),
            "cut short", Arrays.copyOf(whole, whole.length - 1),
            "not JSON", file("{'a"),
            "no layer", file("{}"),
            "2 dimensions",
                file(
                    "{'0.weight':{'dtype':'F32','shape':[1,1,1,1],'data_offsets':[0,4]}}",
                    0,
                    0,
                    0,
                    0),
            "does not match its shape",
                file(
                    "{'0.weight':{'dtype':'F32','shape':[4000000000,4000000000],'data_offsets':[0,4]}}",
                    0,
                    0,
                    0,
                    0),
            "NaN",
                file("{'0.weight':{'dtype':'F16','shape':[1,1],'data_offsets':[0,2]}}", 0x00, 0x7e),
            "no weight or bias", file("{'1.running_mean':{}}"))
        .forEach(
            (problem, bytes) ->
                assertThatThrownBy(() -> load(bytes))
                    .isInstanceOf(InvalidInputException.class)
                    .hasMessageContaining(problem));
  }
}
