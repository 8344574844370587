package dev.fulcrum.internal.inference;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.fulcrum.Missing;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.design.DesignEncoding;
import dev.fulcrum.internal.estimate.AbsorbedEffects;
import dev.fulcrum.internal.exhibit.Exhibit;
import dev.fulcrum.internal.fitting.Family;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.store.ModelFolder;
import dev.fulcrum.internal.table.TableProfile;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a linear model needs to predict.
 *
 * @param coefficients one for each column of the encoding's matrix, in the input's units
 * @param family null for a loss of the residuals
 * @param leverage null if the fit factored nothing, or absorbed factors
 */
@SuppressWarnings("ArrayRecordComponent")
public record FittedModel(
    DesignEncoding encoding,
    double[] coefficients,
    Dependence dependence,
    @Nullable Family family,
    @Nullable FittedLeverage leverage,
    @Nullable AbsorbedEffects effects)
    implements Serializable {
  private static final String LINEAR = "linear";
  private static final String ABSORBED = "absorbed-";
  private static final String DEPENDENCE = "dependence";

  public static FittedModel load(ModelFolder saved) {
    return saved.read(
        "",
        (root, encoding) -> {
          int width = encoding.design().width();
          String kind = root.required("kind").asText().replace(ABSORBED, "");
          return new FittedModel(
              encoding,
              ModelFolder.numbers(root, "coefficients", width),
              root.has(DEPENDENCE)
                  ? new Dependence(ModelFolder.numbers(root, DEPENDENCE, width))
                  : Dependence.NONE,
              kind.equals(LINEAR) ? null : Family.valueOf(kind.toUpperCase(Locale.ROOT)),
              FittedLeverage.load(root, saved, width),
              AbsorbedEffects.load(root, saved, encoding.design().side().absorbed()));
        });
  }

  public void save(ModelFolder saved) throws IOException {
    ObjectNode root =
        ModelFolder.describe(
            (effects == null ? "" : ABSORBED) + (family == null ? LINEAR : Text.name(family)),
            encoding);
    Arrays.stream(coefficients).forEach(root.putArray("coefficients")::add);
    if (dependence.exists()) {
      Arrays.stream(dependence.weights()).forEach(root.putArray(DEPENDENCE)::add);
    }
    if (effects != null) {
      effects.save(root, saved);
    }
    saved.write(root, leverage == null ? List.of() : List.of(leverage.save(root)));
  }

  public FittedModel withMissing(Missing policy) {
    return new FittedModel(
        encoding.withMissing(policy), coefficients, dependence, family, leverage, effects);
  }

  /** The predictions and labels of the rows that a page samples. */
  Exhibit.FittedRows fitted(TableProfile profile) {
    Function<RowBlock, double[]> products = profile.times(coefficients);
    double[] fitted =
        profile.sampled(
            block -> {
              double[] etas = products.apply(block);
              return Loops.vector(
                  etas.length,
                  i -> {
                    double eta =
                        etas[i]
                            + block.side().offset(i)
                            + (effects == null ? 0 : effects.of(block, i));
                    return family == null ? eta : family.mean(eta);
                  });
            });
    double[] labels = profile.sampled(profile.labels());
    double[] weights = profile.sampled(block -> Loops.vector(block.size(), block::weight));
    int[] kept = IntStream.range(0, fitted.length).filter(i -> !Double.isNaN(fitted[i])).toArray();
    UnaryOperator<double[]> select = values -> Loops.vector(kept.length, k -> values[kept[k]]);
    return new Exhibit.FittedRows(
        select.apply(fitted), select.apply(labels), select.apply(weights));
  }
}
