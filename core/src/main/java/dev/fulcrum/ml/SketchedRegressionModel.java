package dev.fulcrum.ml;

import static java.util.Objects.requireNonNull;

import dev.fulcrum.internal.store.ModelFolder;
import dev.fulcrum.regression.LinearModel;
import dev.fulcrum.regression.RegressionFit;
import java.util.Arrays;
import java.util.Optional;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The fit of a {@link SketchedRegression}. */
public final class SketchedRegressionModel extends Model<SketchedRegressionModel>
    implements SketchedRegressionParams, MLWritable {
  private static final long serialVersionUID = 1;

  private final String uid;
  private @Nullable LinearModel fitted;
  transient @Nullable RegressionFit summary;

  /** For Spark's reader, which then loads the fit. */
  public SketchedRegressionModel(String uid) {
    this(uid, null);
  }

  SketchedRegressionModel(String uid, @Nullable LinearModel fitted) {
    this.uid = uid;
    this.fitted = fitted;
  }

  /** The reader of saved stages, as MLlib's persistence requires. */
  public static MLReader<SketchedRegressionModel> read() {
    return Stages.reader(
        SketchedRegressionModel.class,
        (model, spark, folder) -> model.fitted = LinearModel.load(spark, folder));
  }

  /** Opens a stage that was saved alone. */
  public static SketchedRegressionModel load(String path) {
    return read().load(path);
  }

  /** Sets the column of feature vectors. */
  public SketchedRegressionModel setFeaturesCol(String value) {
    return (SketchedRegressionModel) set(featuresCol(), value);
  }

  /** Sets the column that the model adds. */
  public SketchedRegressionModel setPredictionCol(String value) {
    return (SketchedRegressionModel) set(predictionCol(), value);
  }

  /** The coefficient of each feature, in its own units. */
  public Vector coefficients() {
    double[] all = fitted().coefficients();
    return Vectors.dense(Arrays.copyOfRange(all, all.length - numFeatures(), all.length));
  }

  /** The constant term, which is 0 without {@code fitIntercept}. */
  public double intercept() {
    double[] all = fitted().coefficients();
    return all.length > numFeatures() ? all[0] : 0;
  }

  /** The length of the vectors that it was fitted to. */
  public int numFeatures() {
    return fitted().features().size();
  }

  /** The prediction for one vector. */
  public double predict(Vector features) {
    return predict(features, coefficients(), intercept());
  }

  /**
   * The library's result, with standard errors and any certificate. It is not saved with the model.
   */
  public Optional<RegressionFit> summary() {
    return Optional.ofNullable(summary);
  }

  private static double predict(Vector features, Vector coefficients, double intercept) {
    ModelFolder.requireWidth(features.size(), coefficients.size());
    return intercept + features.dot(coefficients);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    transformSchema(data.schema());
    Vector coefficients = coefficients();
    double intercept = intercept();
    return data.withColumn(
        getOrDefault(predictionCol()),
        Stages.apply(
            this,
            data,
            features -> predict(features, coefficients, intercept),
            DataTypes.DoubleType));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Stages.extend(this, schema, getOrDefault(predictionCol()), DataTypes.DoubleType);
  }

  @Override
  public SketchedRegressionModel copy(ParamMap extra) {
    SketchedRegressionModel copy = new SketchedRegressionModel(uid, fitted).setParent(parent());
    copy.summary = summary;
    return copyValues(copy, extra);
  }

  @Override
  public MLWriter write() {
    return Stages.writer(this, (model, spark, folder) -> fitted().save(spark, folder));
  }

  @Override
  public String uid() {
    return uid;
  }

  private LinearModel fitted() {
    return requireNonNull(fitted, "This model was neither fitted nor loaded");
  }
}
