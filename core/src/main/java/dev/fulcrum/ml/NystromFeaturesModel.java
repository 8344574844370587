package dev.fulcrum.ml;

import static java.util.Objects.requireNonNull;

import dev.fulcrum.kernel.KernelModel;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Adds a vector of the Nyström features of a {@link KernelModel}. */
public final class NystromFeaturesModel extends Model<NystromFeaturesModel>
    implements NystromFeaturesParams, MLWritable {
  private static final long serialVersionUID = 1;

  private final String uid;
  private @Nullable KernelModel fitted;

  /** For Spark's reader, which then loads the fit. */
  public NystromFeaturesModel(String uid) {
    this(uid, null);
  }

  NystromFeaturesModel(String uid, @Nullable KernelModel fitted) {
    this.uid = uid;
    this.fitted = fitted;
  }

  /** The reader of saved stages, as MLlib's persistence requires. */
  public static MLReader<NystromFeaturesModel> read() {
    return Stages.reader(
        NystromFeaturesModel.class,
        (model, spark, folder) -> model.fitted = KernelModel.load(spark, folder));
  }

  /** Opens a stage that was saved alone. */
  public static NystromFeaturesModel load(String path) {
    return read().load(path);
  }

  /** Sets the column of feature vectors. */
  public NystromFeaturesModel setFeaturesCol(String value) {
    return (NystromFeaturesModel) set(featuresCol(), value);
  }

  /** Sets the column that the model adds. */
  public NystromFeaturesModel setOutputCol(String value) {
    return (NystromFeaturesModel) set(outputCol(), value);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    transformSchema(data.schema());
    var map = fitted().featureMap();
    return data.withColumn(
        getOrDefault(outputCol()),
        Stages.apply(
            this,
            data,
            features -> Vectors.dense(map.call(features.toArray())),
            SQLDataTypes.VectorType()));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Stages.extend(this, schema, getOrDefault(outputCol()), SQLDataTypes.VectorType());
  }

  @Override
  public NystromFeaturesModel copy(ParamMap extra) {
    return copyValues(new NystromFeaturesModel(uid, fitted).setParent(parent()), extra);
  }

  @Override
  public MLWriter write() {
    return Stages.writer(this, (model, spark, folder) -> fitted().save(spark, folder));
  }

  @Override
  public String uid() {
    return uid;
  }

  private KernelModel fitted() {
    return requireNonNull(fitted, "This model was neither fitted nor loaded");
  }
}
