package dev.fulcrum.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.Missing;
import dev.fulcrum.internal.Storage;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.input.InputTable;
import dev.fulcrum.internal.input.Usage;
import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.page.Digest;
import dev.fulcrum.internal.table.Design;
import dev.fulcrum.internal.table.ModelFolder;
import dev.fulcrum.kernel.KernelModel;
import dev.fulcrum.regression.LinearModel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code fulcrum predict}. */
@Command(
    name = "predict",
    description = "Applies a fitted model to a table.",
    footer =
        "%nExample:%n  fulcrum regress --input test-data/trips.csv --label fare --output out/fit%n  fulcrum predict --model out/fit --input test-data/trips.csv --keep fare --output out/predictions")
final class PredictJob extends Job {
  @Option(
      names = "--model",
      order = 3,
      paramLabel = "DIR",
      required = true,
      description = "The output folder of a fit.")
  String folder = "";

  @Option(
      names = "--keep",
      order = 10,
      paramLabel = "A",
      split = ",",
      description = "Columns to copy beside the predictions.")
  List<String> keep = new ArrayList<>();

  @Option(
      names = "--missing",
      order = 11,
      paramLabel = "HOW",
      description = "fail, drop or mean, for missing values and new levels. Default: as the fit.")
  @Nullable Missing missing;

  @Option(
      names = "--emit",
      order = 12,
      paramLabel = "WHAT",
      description =
          "prediction (the default) or, for a kernel model, variance beside it, or features.")
  Emit emit = Emit.PREDICTION;

  enum Emit {
    PREDICTION,
    VARIANCE,
    FEATURES
  }

  @Override
  void run(Run run) throws IOException {
    run.inputs().protect(Storage.path(folder));
    Path inside = new Path(Storage.path(folder), RegressJob.MODEL);
    String saved =
        Storage.of(inside, run.inputs().hadoop()).exists(inside) ? inside.toString() : folder;
    ModelFolder.Header header = new ModelFolder(run.spark(), saved).header();
    List<Design.Feature> features = header.encoding().design().features();
    Map<Boolean, List<String>> byKind =
        features.stream()
            .collect(
                Collectors.partitioningBy(
                    Design.Feature::isCategorical,
                    Collectors.mapping(Design.Feature::name, Collectors.toList())));
    InputTable table =
        run.inputs()
            .table(
                new Usage(
                    requireNonNull(byKind.get(false)),
                    features.stream().map(Design.Feature::name).toList(),
                    List.of(),
                    requireNonNull(byKind.get(true))),
                null);
    Missing policy = requireNonNullElse(missing, header.encoding().missing());
    Dataset<Row> result =
        header.kind().equals("kernel")
            ? apply(KernelModel.load(run.spark(), saved).withMissing(policy), table.data())
            : apply(LinearModel.load(run.spark(), saved).withMissing(policy), table.data(), run);
    long rows =
        run.writeParts(
            "predictions",
            result,
            Digest.ofValues(result.columns()[emit == Emit.VARIANCE ? 2 : 1]),
            "rows");
    run.page()
        .trust(
            "The predictions are only as good as the model, and are least reliable for rows unlike those that it was fitted to.");
    long dropped = table.rows() - rows;

    run.report().put("blas", Blas.name());
    run.report().putInput("rows", rows);
    run.report().putInput("droppedRows", dropped);
    run.report().putOutput("rows", rows);
    run.say(
        "Predicted %s from %s.", Text.count(rows, "row"), Text.count(features.size(), "feature"));
    if (dropped > 0) {
      run.say("Dropped %s with missing values or new levels.", Text.count(dropped, "row"));
    }
  }

  private Dataset<Row> apply(LinearModel model, Dataset<Row> table, Run run) {
    if (emit != Emit.PREDICTION) {
      throw new InvalidOptionException(
          "Cannot use --emit "
              + Text.name(emit)
              + " with a linear model. Leave it out, or name the output of kernel.");
    }
    Dataset<Row> predictions = model.predict(table, keep.toArray(String[]::new));
    long undetermined = model.countUndetermined(table);
    run.report().putInput("undeterminedRows", undetermined);
    if (undetermined > 0) {
      run.warn(
          Text.format(
              "In %s, the columns break a dependence that held in every row of the fit, so the fit does not determine the prediction. Fit again with rows like these.",
              Text.count(undetermined, "row")));
    }
    return predictions;
  }

  private Dataset<Row> apply(KernelModel model, Dataset<Row> table) {
    String[] kept = keep.toArray(String[]::new);
    return switch (emit) {
      case PREDICTION -> model.predict(table, kept);
      case VARIANCE -> model.predictWithVariance(table, kept);
      case FEATURES -> model.features(table, kept);
    };
  }
}
