package dev.fulcrum.ml;

import dev.fulcrum.leverage.RowScorer;
import java.util.Map;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** {@link RowScorer} as a stage. Its model scores any rows against those that it was fitted to. */
public final class LeverageScorer extends Estimator<LeverageScorerModel>
    implements LeverageScorerParams, MLWritable {
  private static final long serialVersionUID = 1;
  private static final Map<String, Object> DEFAULTS =
      Map.of("outputCol", "leverage", "fitIntercept", true, "exact", true, "ridge", 0.0);

  private final String uid;

  /** Makes a stage with the default parameters. */
  public LeverageScorer() {
    this(Stages.uid("leverageScorer"));
  }

  /** Makes a stage with this identifier, as MLlib's persistence requires. */
  public LeverageScorer(String uid) {
    this.uid = uid;
    Stages.setDefaults(this, DEFAULTS);
  }

  /** The reader of saved stages, as MLlib's persistence requires. */
  public static MLReader<LeverageScorer> read() {
    return Stages.reader(LeverageScorer.class, Stages.nothing());
  }

  /** Opens a stage that was saved alone. */
  public static LeverageScorer load(String path) {
    return read().load(path);
  }

  /** Sets the column of feature vectors. */
  public LeverageScorer setFeaturesCol(String value) {
    return (LeverageScorer) set(featuresCol(), value);
  }

  /** Sets the column of row weights, if any. */
  public LeverageScorer setWeightCol(String value) {
    return (LeverageScorer) set(weightCol(), value);
  }

  /** Sets the seed of all random choices. */
  public LeverageScorer setSeed(long value) {
    return (LeverageScorer) set(seed(), value);
  }

  /** Sets the column that the model adds. */
  public LeverageScorer setOutputCol(String value) {
    return (LeverageScorer) set(outputCol(), value);
  }

  /** Sets whether the matrix has a constant column. */
  public LeverageScorer setFitIntercept(boolean value) {
    return (LeverageScorer) set(fitIntercept(), value);
  }

  /** Sets whether scores are exact, and not probed. */
  public LeverageScorer setExact(boolean value) {
    return (LeverageScorer) set(exact(), value);
  }

  /** Sets the λ of ridge leverage, aᵀ(AᵀA + λI)⁻¹a. */
  public LeverageScorer setRidge(double value) {
    return (LeverageScorer) set(ridge(), value);
  }

  @Override
  public LeverageScorerModel fit(Dataset<?> data) {
    transformSchema(data.schema());
    RowScorer scorer =
        Stages.configure(this, RowScorer.of(Stages.columns(this, data, null)))
            .ridge(Stages.number(this, ridge()));
    scorer = Stages.flag(this, fitIntercept()) ? scorer : scorer.noIntercept();
    LeverageScorerModel model =
        new LeverageScorerModel(
            uid, (Stages.flag(this, exact()) ? scorer.exact() : scorer).model());
    return copyValues(model.setParent(this), ParamMap.empty());
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Stages.extend(this, schema, getOrDefault(outputCol()), DataTypes.DoubleType);
  }

  @Override
  public LeverageScorer copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public MLWriter write() {
    return Stages.writer(this, Stages.nothing());
  }

  @Override
  public String uid() {
    return uid;
  }
}
