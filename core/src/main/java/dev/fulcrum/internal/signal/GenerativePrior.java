package dev.fulcrum.internal.signal;

import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.solve.Lbfgs;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A network G of dense layers, and the search for the z that minimizes ‖A·G(z) − b‖² + λ‖z‖² (Bora,
 * Jalal, Price and Dimakis, "Compressed sensing using generative models", 2017).
 */
public record GenerativePrior(List<DenseLayer> layers) {
  private static final int EVALUATIONS = 400;

  /** A function of each output of a layer. */
  public enum Activation {
    NONE,
    RELU,
    LEAKY_RELU,
    ELU,
    TANH,
    SIGMOID;

    double of(double x) {
      return switch (this) {
        case NONE -> x;
        case RELU -> Math.max(0, x);
        case LEAKY_RELU -> x > 0 ? x : x / 100;
        case ELU -> x > 0 ? x : Math.expm1(x);
        case TANH -> Math.tanh(x);
        case SIGMOID -> 1 / (1 + Math.exp(-x));
      };
    }

    /** The derivative where the value is y. */
    double slopeAt(double y) {
      return switch (this) {
        case NONE -> 1;
        case RELU -> y > 0 ? 1 : 0;
        case LEAKY_RELU -> y > 0 ? 1 : 0.01;
        case ELU -> y > 0 ? 1 : y + 1;
        case TANH -> 1 - y * y;
        case SIGMOID -> y * (1 - y);
      };
    }
  }

  /** activation(Wx + bias). */
  @SuppressWarnings("ArrayRecordComponent")
  public record DenseLayer(DenseMatrix weights, double[] bias, Activation activation) {}

  public int length() {
    return layers.get(layers.size() - 1).bias.length;
  }

  /** The best of some descents from normal points. Its history is the best residual after each. */
  public RecoveryOutcome search(Operator operator, double penalty, int restarts, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int latent = layers.get(0).weights.columns();
    double size = operator.residual(new double[length()]).norm();
    Lbfgs.Objective objective = (z, gradient) -> objective(operator, penalty, z, gradient);
    List<Double> history = new ArrayList<>();
    double least = Double.POSITIVE_INFINITY;
    double[] best = new double[length()];
    double residual = size;
    for (int start = 0; start < restarts; start++) {
      double[] z =
          Lbfgs.minimize(
              objective, Loops.vector(latent, k -> random.nextGaussian()), 1, EVALUATIONS);
      double reached = objective.at(z, new double[latent]);
      if (reached < least) {
        least = reached;
        best = outputs(z).get(layers.size());
        residual = operator.residual(best).norm();
      }
      history.add(size == 0 ? 0 : residual / size);
    }
    return new RecoveryOutcome(best, residual, Double.isFinite(least), true, history);
  }

  /** z, and what each layer makes of it. */
  private List<double[]> outputs(double[] z) {
    List<double[]> outputs = new ArrayList<>(List.of(z));
    for (DenseLayer layer : layers) {
      double[] sums =
          layer.weights.times(DenseMatrix.column(outputs.get(outputs.size() - 1))).array();
      outputs.add(Loops.vector(sums.length, i -> layer.activation.of(sums[i] + layer.bias[i])));
    }
    return outputs;
  }

  private double objective(Operator operator, double penalty, double[] z, double[] gradient) {
    List<double[]> outputs = outputs(z);
    Operator.Residual residual = operator.residual(outputs.get(layers.size()));
    double[] pull = residual.correlations();
    for (int k = layers.size() - 1; k >= 0; k--) {
      DenseLayer layer = layers.get(k);
      double[] above = pull;
      double[] values = outputs.get(k + 1);
      pull = new double[layer.weights.columns()];
      layer.weights.addTransposeTimes(
          DenseMatrix.column(
              Loops.vector(values.length, i -> above[i] * layer.activation.slopeAt(values[i]))),
          DenseMatrix.column(pull));
    }
    for (int k = 0; k < z.length; k++) {
      gradient[k] = 2 * (penalty * z[k] - pull[k]);
    }
    return residual.norm() * residual.norm() + penalty * Loops.dot(z, z);
  }
}
