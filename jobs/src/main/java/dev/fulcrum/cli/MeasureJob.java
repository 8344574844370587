package dev.fulcrum.cli;

import static java.util.Objects.requireNonNullElse;

import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.input.SignalReader;
import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.output.Pictures;
import dev.fulcrum.internal.page.Plots;
import dev.fulcrum.recovery.Measurer;
import dev.fulcrum.recovery.Sensing;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code fulcrum measure}. */
@Command(
    name = "measure",
    description = "Takes a few random measurements of a signal or a picture, for recover to undo.",
    footer =
        "%nExample:%n  fulcrum measure --input test-data/spikes.csv --operator fourier --rows 100 --output out/measured")
final class MeasureJob extends Job {
  static final String TABLE = "measurements";

  @Option(
      names = "--operator",
      order = 10,
      paramLabel = "NAME",
      description =
          "gaussian, sign, fourier, dct or pixels. Default: pixels for a picture, otherwise gaussian.")
  @Nullable Sensing operator;

  @Option(
      names = "--rows",
      order = 11,
      paramLabel = "N",
      description = "How many measurements. Default: 30%% of the signal's length.")
  @Nullable Integer rows;

  @Option(
      names = "--noise",
      order = 12,
      paramLabel = "S",
      description = "The standard deviation of noise to add to each.")
  double noise;

  @Option(
      names = "--shape",
      order = 13,
      paramLabel = "HxW",
      description = "Take the values as a picture, by rows.")
  @Nullable String shape;

  @Option(
      names = "--features",
      order = 20,
      paramLabel = "A",
      split = ",",
      description = "The columns of a signal that is one row.")
  List<String> features = new ArrayList<>();

  @Mixin SignalOptions source;

  @Override
  void check() {
    source.check();
  }

  @Override
  void run(Run run) throws IOException {
    SignalReader.Signal signal =
        run.inputs()
            .signal(
                source.column != null ? List.of(source.column) : features,
                source.binary(ByteOrder.LITTLE_ENDIAN, false));
    source.rate(signal.rate(), run);
    int length = signal.values().length;
    Shape layout =
        shape != null ? Shape.parse(shape) : new Shape(signal.height(), length / signal.height());
    Sensing sensing =
        requireNonNullElse(operator, layout.height() > 1 ? Sensing.PIXELS : Sensing.GAUSSIAN);
    Measurer measurer =
        Measurer.of(run.spark(), signal.values())
            .shape(layout.height(), layout.width())
            .operator(sensing)
            .noise(noise)
            .seed(run.seed());
    Optional.ofNullable(rows).ifPresent(measurer::rows);
    Dataset<Row> measurements = measurer.run();
    long count = run.writeFile(TABLE, measurements);
    String name = Text.name(sensing);
    run.page()
        .trust(
            "Recovery is exact only if the signal is sparse in some basis, with about four measurements or more for each non-zero.");
    show("The signal that was measured", signal.values(), layout, run);
    run.report().put("blas", Blas.name());
    run.report().putInput("rows", length);
    run.report().putOutput("rows", count);
    run.report()
        .section(TABLE)
        .put("operator", name)
        .put("height", layout.height())
        .put("width", layout.width())
        .put("noise", noise);
    run.say(
        "Took %s of %s, by the operator %s.",
        Text.count(count, "measurement"), Text.count(length, "value"), name);
    run.say(
        "To undo that, run recover --input %s. Apart from this folder, the table needs %s %s.",
        options.output,
        measurements.columns()[0].equals("index") ? "--operator " + name : "--label label",
        layout.option());
  }

  static void show(String title, double[] signal, Shape layout, Run run) throws IOException {
    if (layout.height() > 1) {
      run.page().addPicture(title, Pictures.png(signal, layout.height()));
    } else {
      run.page().add(Plots.signal(title, signal));
    }
  }
}
