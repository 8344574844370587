package dev.fulcrum.ml;

import dev.fulcrum.kernel.Kernel;
import dev.fulcrum.kernel.KernelSketcher;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/** {@link KernelSketcher} as a stage. A linear model on its features is a kernel model. */
public final class NystromFeatures extends Estimator<NystromFeaturesModel>
    implements NystromFeaturesParams, MLWritable {
  private static final long serialVersionUID = 1;
  private static final Map<String, Object> DEFAULTS =
      Map.of(
          "outputCol",
          "nystromFeatures",
          "landmarks",
          500,
          "kernel",
          "gaussian",
          "gamma",
          0.0,
          "nu",
          1.5,
          "degree",
          3,
          "standardization",
          true);

  private final String uid;

  /** Makes a stage with the default parameters. */
  public NystromFeatures() {
    this(Stages.uid("nystromFeatures"));
  }

  /** Makes a stage with this identifier, as MLlib's persistence requires. */
  public NystromFeatures(String uid) {
    this.uid = uid;
    Stages.setDefaults(this, DEFAULTS);
  }

  /** The reader of saved stages, as MLlib's persistence requires. */
  public static MLReader<NystromFeatures> read() {
    return Stages.reader(NystromFeatures.class, Stages.nothing());
  }

  /** Opens a stage that was saved alone. */
  public static NystromFeatures load(String path) {
    return read().load(path);
  }

  /** Sets the column of feature vectors. */
  public NystromFeatures setFeaturesCol(String value) {
    return (NystromFeatures) set(featuresCol(), value);
  }

  /** Sets the column of row weights, if any. */
  public NystromFeatures setWeightCol(String value) {
    return (NystromFeatures) set(weightCol(), value);
  }

  /** Sets the seed of all random choices. */
  public NystromFeatures setSeed(long value) {
    return (NystromFeatures) set(seed(), value);
  }

  /** Sets the column that the model adds. */
  public NystromFeatures setOutputCol(String value) {
    return (NystromFeatures) set(outputCol(), value);
  }

  /** Sets the greatest number of landmarks, which is the length of the output. */
  public NystromFeatures setLandmarks(int value) {
    return (NystromFeatures) set(landmarks(), value);
  }

  /** Sets the kernel: gaussian, laplacian, matern, polynomial or sinc. */
  public NystromFeatures setKernel(String value) {
    return (NystromFeatures) set(kernel(), value);
  }

  /** Sets the inverse bandwidth, or 0 to take it from the data. */
  public NystromFeatures setGamma(double value) {
    return (NystromFeatures) set(gamma(), value);
  }

  /** Sets the smoothness of Matérn's kernel. */
  public NystromFeatures setNu(double value) {
    return (NystromFeatures) set(nu(), value);
  }

  /** Sets the degree of the polynomial kernel. */
  public NystromFeatures setDegree(int value) {
    return (NystromFeatures) set(degree(), value);
  }

  /** Sets whether each feature is first divided by its standard deviation. */
  public NystromFeatures setStandardization(boolean value) {
    return (NystromFeatures) set(standardization(), value);
  }

  @Override
  public NystromFeaturesModel fit(Dataset<?> data) {
    transformSchema(data.schema());
    Kernel chosen = Kernel.valueOf(getOrDefault(kernel()).toUpperCase(Locale.ROOT));
    KernelSketcher sketcher =
        Stages.configure(this, KernelSketcher.of(Stages.columns(this, data, null)))
            .kernel(chosen)
            .landmarks((Integer) getOrDefault(landmarks()));
    if (Stages.number(this, gamma()) > 0) {
      sketcher.gamma(Stages.number(this, gamma()));
    }
    if (chosen == Kernel.MATERN) {
      sketcher.nu(Stages.number(this, nu()));
    } else if (chosen == Kernel.POLYNOMIAL) {
      sketcher.power((Integer) getOrDefault(degree()));
    }
    NystromFeaturesModel model =
        new NystromFeaturesModel(
            uid,
            (Stages.flag(this, standardization()) ? sketcher : sketcher.noStandardize())
                .run()
                .model());
    return copyValues(model.setParent(this), ParamMap.empty());
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Stages.extend(this, schema, getOrDefault(outputCol()), SQLDataTypes.VectorType());
  }

  @Override
  public NystromFeatures copy(ParamMap extra) {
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
