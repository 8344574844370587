package dev.fulcrum.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;

/** The parameters of {@link SketchedRegression} and its model. */
public interface SketchedRegressionParams extends FeatureParams {
  /** The parameter for the column of the response. */
  default Param<String> labelCol() {
    return new Param<>(this, "labelCol", "the column of labels");
  }

  /** The parameter for the column that the model adds. */
  default Param<String> predictionCol() {
    return new Param<>(this, "predictionCol", "the column for predictions");
  }

  /** The parameter for the loss: squaredError, huber, quantile, lp or tukey. */
  default Param<String> loss() {
    return Stages.choice(this, "loss", "squaredError", "huber", "quantile", "lp", "tukey");
  }

  /**
   * The parameter for the solver: auto, direct, precondition or sketch, or MLlib's normal or
   * l-bfgs.
   */
  default Param<String> solver() {
    return Stages.choice(
        this, "solver", "auto", "normal", "l-bfgs", "direct", "precondition", "sketch");
  }

  /** The parameter for the size of the penalty, as in MLlib. */
  default DoubleParam regParam() {
    return new DoubleParam(this, "regParam", "the penalty (>= 0)", ParamValidators.gtEq(0));
  }

  /** The parameter for the lasso's share of the penalty, from 0 to 1. */
  default DoubleParam elasticNetParam() {
    return new DoubleParam(
        this,
        "elasticNetParam",
        "the lasso's share of the penalty, from 0 to 1",
        ParamValidators.inRange(0, 1));
  }

  /** The parameter for whether the matrix has a constant column. */
  default BooleanParam fitIntercept() {
    return new BooleanParam(this, "fitIntercept", "whether to fit an intercept");
  }

  /** The parameter for whether each feature is first divided by its standard deviation. */
  default BooleanParam standardization() {
    return new BooleanParam(
        this,
        "standardization",
        "whether the penalty is on the coefficients of standardized features");
  }

  /** The parameter for where Huber's loss bends, in units of the noise's scale. */
  default DoubleParam epsilon() {
    return new DoubleParam(
        this,
        "epsilon",
        "where Huber's loss bends, in units of the noise's scale (> 1)",
        ParamValidators.gt(1));
  }

  /** The parameter for the quantile that the quantile loss fits. */
  default DoubleParam quantile() {
    return new DoubleParam(
        this,
        "quantile",
        "for that loss, between 0 and 1",
        ParamValidators.inRange(0, 1, false, false));
  }

  /** The parameter for the power of the lp loss. */
  default DoubleParam p() {
    return new DoubleParam(this, "p", "the power of the lp loss (> 0)", ParamValidators.gt(0));
  }

  /** The parameter for the distortion of the sketch solver's sample. */
  default DoubleParam sketchEpsilon() {
    return new DoubleParam(
        this,
        "sketchEpsilon",
        "the distortion for the solver sketch, between 0 and 1",
        ParamValidators.inRange(0, 1, false, false));
  }

  /** The parameter for MLlib's limit on iterations, which has no effect here. */
  default IntParam maxIter() {
    return new IntParam(
        this, "maxIter", "taken as MLlib takes it, and not used: every fit goes on to its optimum");
  }

  /** The parameter for MLlib's tolerance, which has no effect here. */
  default DoubleParam tol() {
    return new DoubleParam(
        this, "tol", "taken as MLlib takes it, and not used: every fit goes on to its optimum");
  }

  /** Returns the column of the response. */
  default String getLabelCol() {
    return getOrDefault(labelCol());
  }

  /** Returns the column that the model adds. */
  default String getPredictionCol() {
    return getOrDefault(predictionCol());
  }

  /** Returns the loss: squaredError, huber, quantile, lp or tukey. */
  default String getLoss() {
    return getOrDefault(loss());
  }

  /** Returns the size of the penalty, as in MLlib. */
  default double getRegParam() {
    return Stages.number(this, regParam());
  }

  /** Returns the lasso's share of the penalty, from 0 to 1. */
  default double getElasticNetParam() {
    return Stages.number(this, elasticNetParam());
  }

  /** Returns whether the matrix has a constant column. */
  default boolean getFitIntercept() {
    return Stages.flag(this, fitIntercept());
  }

  /** Returns whether each feature is first divided by its standard deviation. */
  default boolean getStandardization() {
    return Stages.flag(this, standardization());
  }
}
