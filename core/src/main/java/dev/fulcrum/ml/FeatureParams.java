package dev.fulcrum.ml;

import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;

/** The parameters of all stages. */
public interface FeatureParams extends Params {
  /** The parameter for the column of feature vectors. */
  default Param<String> featuresCol() {
    return new Param<>(this, "featuresCol", "the column of vectors");
  }

  /** The parameter for the column of row weights, if any. */
  default Param<String> weightCol() {
    return new Param<>(
        this, "weightCol", "the column of row weights; if it is not set or is empty, all are 1");
  }

  /** The parameter for the seed of all random choices. */
  default LongParam seed() {
    return new LongParam(this, "seed", "the random seed");
  }

  /** Returns the column of feature vectors. */
  default String getFeaturesCol() {
    return getOrDefault(featuresCol());
  }

  /** Returns the column of row weights, if any. */
  default String getWeightCol() {
    return getOrDefault(weightCol());
  }
}
