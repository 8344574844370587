package dev.fulcrum.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;

/** The parameters of {@link LeverageScorer} and its model. */
public interface LeverageScorerParams extends FeatureParams {
  /** The parameter for the column that the model adds. */
  default Param<String> outputCol() {
    return new Param<>(this, "outputCol", "the column for the scores");
  }

  /** The parameter for whether the matrix has a constant column. */
  default BooleanParam fitIntercept() {
    return new BooleanParam(this, "fitIntercept", "whether the matrix has a constant column");
  }

  /** The parameter for whether scores are exact, and not probed. */
  default BooleanParam exact() {
    return new BooleanParam(this, "exact", "whether to factor all rows, and not a sketch");
  }

  /** The parameter for the λ of ridge leverage, aᵀ(AᵀA + λI)⁻¹a. */
  default DoubleParam ridge() {
    return new DoubleParam(
        this, "ridge", "the lambda of ridge leverage (>= 0)", ParamValidators.gtEq(0));
  }
}
