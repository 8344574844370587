package dev.fulcrum.ml;

import dev.fulcrum.internal.spark.Snapshot;
import dev.fulcrum.regression.Regression;
import dev.fulcrum.regression.RegressionFit;
import dev.fulcrum.regression.Solver;
import java.util.Map;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * {@link Regression} as a stage, in place of MLlib's {@code LinearRegression}. The parameters that
 * both have mean the same. For the losses that MLlib lacks, it minimizes the mean loss plus
 * regParam·(α‖x‖₁ + (1 − α)/2·‖x‖²), where α is {@code elasticNetParam} and x is standardized
 * unless that is turned off.
 */
public final class SketchedRegression extends Estimator<SketchedRegressionModel>
    implements SketchedRegressionParams, MLWritable {
  private static final long serialVersionUID = 1;
  private static final Map<String, Object> DEFAULTS =
      Map.ofEntries(
          Map.entry("labelCol", "label"),
          Map.entry("predictionCol", "prediction"),
          Map.entry("loss", "squaredError"),
          Map.entry("solver", "auto"),
          Map.entry("regParam", 0.0),
          Map.entry("elasticNetParam", 0.0),
          Map.entry("fitIntercept", true),
          Map.entry("standardization", true),
          Map.entry("epsilon", 1.35),
          Map.entry("quantile", 0.5),
          Map.entry("p", 1.5),
          Map.entry("sketchEpsilon", 0.2),
          Map.entry("maxIter", 100),
          Map.entry("tol", 1e-6));

  private final String uid;

  public SketchedRegression() {
    this(Stages.uid("sketchedRegression"));
  }

  public SketchedRegression(String uid) {
    this.uid = uid;
    Stages.setDefaults(this, DEFAULTS);
  }

  public static MLReader<SketchedRegression> read() {
    return Stages.reader(SketchedRegression.class, Stages.nothing());
  }

  public static SketchedRegression load(String path) {
    return read().load(path);
  }

  public SketchedRegression setFeaturesCol(String value) {
    return (SketchedRegression) set(featuresCol(), value);
  }

  public SketchedRegression setWeightCol(String value) {
    return (SketchedRegression) set(weightCol(), value);
  }

  public SketchedRegression setSeed(long value) {
    return (SketchedRegression) set(seed(), value);
  }

  public SketchedRegression setLabelCol(String value) {
    return (SketchedRegression) set(labelCol(), value);
  }

  public SketchedRegression setPredictionCol(String value) {
    return (SketchedRegression) set(predictionCol(), value);
  }

  public SketchedRegression setLoss(String value) {
    return (SketchedRegression) set(loss(), value);
  }

  public SketchedRegression setSolver(String value) {
    return (SketchedRegression) set(solver(), value);
  }

  public SketchedRegression setRegParam(double value) {
    return (SketchedRegression) set(regParam(), value);
  }

  public SketchedRegression setElasticNetParam(double value) {
    return (SketchedRegression) set(elasticNetParam(), value);
  }

  public SketchedRegression setFitIntercept(boolean value) {
    return (SketchedRegression) set(fitIntercept(), value);
  }

  public SketchedRegression setStandardization(boolean value) {
    return (SketchedRegression) set(standardization(), value);
  }

  public SketchedRegression setEpsilon(double value) {
    return (SketchedRegression) set(epsilon(), value);
  }

  public SketchedRegression setQuantile(double value) {
    return (SketchedRegression) set(quantile(), value);
  }

  public SketchedRegression setP(double value) {
    return (SketchedRegression) set(p(), value);
  }

  public SketchedRegression setSketchEpsilon(double value) {
    return (SketchedRegression) set(sketchEpsilon(), value);
  }

  public SketchedRegression setMaxIter(int value) {
    return (SketchedRegression) set(maxIter(), value);
  }

  public SketchedRegression setTol(double value) {
    return (SketchedRegression) set(tol(), value);
  }

  @Override
  public SketchedRegressionModel fit(Dataset<?> data) {
    transformSchema(data.schema());
    Dataset<Row> table = Stages.columns(this, data, getOrDefault(labelCol()));
    if (Stages.number(this, regParam()) > 0) {
      // The penalty's scales and the fit must come from the same rows.
      table = Snapshot.fixed(table);
    }
    Regression regression = Stages.configure(this, Regression.of(table)).label(Stages.LABEL);
    if (Stages.number(this, regParam()) > 0) {
      MllibPenalty penalty = MllibPenalty.of(this, table);
      regression.l1(penalty.l1()).l2(penalty.l2()).penaltyScales(penalty.scales());
    }
    switch (getOrDefault(solver())) {
      case "sketch" ->
          regression.solver(Solver.SKETCH).epsilon(Stages.number(this, sketchEpsilon()));
      case "precondition" -> regression.solver(Solver.PRECONDITION);
      case "direct", "normal" -> regression.solver(Solver.DIRECT);
      default -> regression.solver(Solver.AUTO);
    }
    switch (getOrDefault(loss())) {
      case "huber" -> regression.huberWithScale(Stages.number(this, epsilon()));
      case "quantile" -> regression.quantile(Stages.number(this, quantile()));
      case "lp" -> regression.lp(Stages.number(this, p()));
      case "tukey" -> regression.tukey();
      default -> regression.lp(2);
    }
    RegressionFit fit =
        (Stages.flag(this, fitIntercept()) ? regression : regression.noIntercept()).run();
    SketchedRegressionModel model = new SketchedRegressionModel(uid, fit.model());
    model.summary = fit;
    return copyValues(model.setParent(this), ParamMap.empty());
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Stages.extend(this, schema, getOrDefault(predictionCol()), DataTypes.DoubleType);
  }

  @Override
  public SketchedRegression copy(ParamMap extra) {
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
