package dev.fulcrum.ml;

import static java.util.Objects.requireNonNull;

import dev.fulcrum.leverage.LeverageModel;
import java.util.List;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Adds the scores of a {@link LeverageModel}, times each row's weight where the table has that
 * column.
 */
public final class LeverageScorerModel extends Model<LeverageScorerModel>
    implements LeverageScorerParams, MLWritable {
  private static final long serialVersionUID = 1;

  private final String uid;
  private @Nullable LeverageModel fitted;

  /** For Spark's reader, which then loads the fit. */
  public LeverageScorerModel(String uid) {
    this(uid, null);
  }

  LeverageScorerModel(String uid, @Nullable LeverageModel fitted) {
    this.uid = uid;
    this.fitted = fitted;
  }

  /** The reader of saved stages, as MLlib's persistence requires. */
  public static MLReader<LeverageScorerModel> read() {
    return Stages.reader(
        LeverageScorerModel.class,
        (model, spark, folder) -> model.fitted = LeverageModel.load(spark, folder));
  }

  /** Opens a stage that was saved alone. */
  public static LeverageScorerModel load(String path) {
    return read().load(path);
  }

  /** Sets the column of feature vectors. */
  public LeverageScorerModel setFeaturesCol(String value) {
    return (LeverageScorerModel) set(featuresCol(), value);
  }

  /** Sets the column that the model adds. */
  public LeverageScorerModel setOutputCol(String value) {
    return (LeverageScorerModel) set(outputCol(), value);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    transformSchema(data.schema());
    LeverageModel model = fitted();
    Column score =
        Stages.apply(this, data, features -> model.score(features.toArray()), DataTypes.DoubleType);
    return data.withColumn(
        getOrDefault(outputCol()),
        Stages.weightColumn(this)
            .filter(List.of(data.columns())::contains)
            .map(
                name ->
                    functions
                        .when(data.col(name).equalTo(0), 0.0)
                        .otherwise(score.multiply(data.col(name))))
            .orElse(score));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Stages.extend(this, schema, getOrDefault(outputCol()), DataTypes.DoubleType);
  }

  @Override
  public LeverageScorerModel copy(ParamMap extra) {
    return copyValues(new LeverageScorerModel(uid, fitted).setParent(parent()), extra);
  }

  @Override
  public MLWriter write() {
    return Stages.writer(this, (model, spark, folder) -> fitted().save(spark, folder));
  }

  @Override
  public String uid() {
    return uid;
  }

  private LeverageModel fitted() {
    return requireNonNull(fitted, "This model was neither fitted nor loaded");
  }
}
