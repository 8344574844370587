package dev.fulcrum.ml;

import dev.fulcrum.internal.Text;
import dev.fulcrum.kernel.Kernel;
import java.util.Arrays;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;

/** The parameters of {@link NystromFeatures} and its model. */
public interface NystromFeaturesParams extends FeatureParams {
  /** The parameter for the column that the model adds. */
  default Param<String> outputCol() {
    return new Param<>(this, "outputCol", "the column for the new vectors");
  }

  /** The parameter for the greatest number of landmarks, which is the length of the output. */
  default IntParam landmarks() {
    return new IntParam(
        this, "landmarks", "the most features to make (> 0)", ParamValidators.gt(0));
  }

  /** The parameter for the kernel: gaussian, laplacian, matern, polynomial or sinc. */
  default Param<String> kernel() {
    return Stages.choice(
        this, "kernel", Arrays.stream(Kernel.values()).map(Text::name).toArray(String[]::new));
  }

  /** The parameter for the inverse bandwidth, or 0 to take it from the data. */
  default DoubleParam gamma() {
    return new DoubleParam(
        this,
        "gamma",
        "the inverse bandwidth; 0 takes it from the median distance",
        ParamValidators.gtEq(0));
  }

  /** The parameter for the smoothness of Matérn's kernel. */
  default DoubleParam nu() {
    return new DoubleParam(this, "nu", "for matern: 0.5, 1.5 or 2.5");
  }

  /** The parameter for the degree of the polynomial kernel. */
  default IntParam degree() {
    return new IntParam(this, "degree", "for polynomial (> 0)", ParamValidators.gt(0));
  }

  /** The parameter for whether each feature is first divided by its standard deviation. */
  default BooleanParam standardization() {
    return new BooleanParam(this, "standardization", "whether to standardize the features first");
  }
}
