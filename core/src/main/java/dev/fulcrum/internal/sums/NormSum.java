package dev.fulcrum.internal.sums;

import dev.fulcrum.InvalidInputException;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.sampling.Refinement;
import dev.fulcrum.internal.sampling.Scorer;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Σ w·Nᵢ(x)ᵖ for seminorms Nᵢ, and the refinement loop's method for it. A term's score is the
 * dimension times its mean share of the sum, over directions from the sum's unit ball (Jambulapati,
 * Lee, Liu and Sidford, "Sparsifying sums of norms", 2023).
 */
public final class NormSum<T>
    implements TermSampler.TermSum<T>, Refinement.Estimator<Terms<T>, List<Direction>> {
  private static final int DIRECTIONS = 64;

  /** Evaluates a term's seminorm. */
  public interface Evaluator<T> extends Serializable {
    double at(T term, Direction probe);
  }

  private final Blocks<Terms<T>> blocks;
  private final int dimension;
  private final Powered<T> powered;
  private final boolean isOfSets;
  private final long seed;
  private final List<Direction> directions;
  private final Scorer<Terms<T>> scorer;

  private record Powered<T>(Evaluator<T> evaluator, int power) implements Serializable {
    double at(Terms<T> terms, int i, Direction probe) {
      double value = evaluator.at(terms.term(i), probe);
      if (!Double.isFinite(value) || value < 0) {
        throw new InvalidInputException(
            "Cannot use term "
                + terms.id(i)
                + ": it gave "
                + value
                + ". A term must be finite, and never negative.");
      }
      return terms.weight(i) * (power == 1 ? value : value * value);
    }

    double sum(Terms<T> terms, Direction probe) {
      double sum = 0;
      for (int i = 0; i < terms.size(); i++) {
        sum += at(terms, i, probe);
      }
      return sum;
    }

    double[] sums(Terms<T> terms, List<Direction> probes) {
      return probes.stream().mapToDouble(probe -> sum(terms, probe)).toArray();
    }
  }

  /**
   * Runs the refinement loop to its end, in three passes.
   *
   * @param isOfSets whether the terms extend set functions, whose worst directions are cuts
   */
  public NormSum(
      Blocks<Terms<T>> blocks,
      long count,
      int dimension,
      Evaluator<T> evaluator,
      boolean isOfSets,
      int power,
      long seed) {
    this.isOfSets = isOfSets;
    this.blocks = blocks;
    this.dimension = dimension;
    this.powered = new Powered<>(evaluator, power);
    this.seed = seed;
    Refinement<Terms<T>, List<Direction>> refinement = new Refinement<>(this, seed);
    directions =
        refinement.factorOfSketch(blocks, refinement.estimate(blocks, count, dimension), dimension);
    scorer = scorer(directions, seed);
  }

  @Override
  public Blocks<Terms<T>> blocks() {
    return blocks;
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public Scorer<Terms<T>> scorer() {
    return scorer;
  }

  @Override
  public double bytesPerTerm() {
    return 64 + 8.0 * dimension;
  }

  /** Directions at which the sketch's sum is 1, or is nothing. */
  @Override
  public List<Direction> factor(Blocks<Terms<T>> sketch) {
    Terms<T> terms =
        Terms.concat(sketch.fold("collecting " + sketch.name(), Fold.toList(block -> block)));
    ToDoubleFunction<double[]> norm =
        x -> Math.pow(powered.sum(terms, new Direction(x)), 1.0 / powered.power);
    return new UnitBallSampler(norm, dimension, seed)
        .draw(DIRECTIONS).stream()
            .map(
                x -> {
                  double size = Math.max(1e-6, norm.applyAsDouble(x));
                  return new Direction(Arrays.stream(x).map(entry -> entry / size).toArray());
                })
            .toList();
  }

  @Override
  public Scorer<Terms<T>> scorer(List<Direction> probes, long unused) {
    Powered<T> terms = powered;
    double scale = (double) dimension / probes.size();
    return block ->
        Loops.vector(
            block.size(),
            i -> scale * probes.stream().mapToDouble(probe -> terms.at(block, i, probe)).sum());
  }

  @Override
  public double[] probe(Terms<T> sample, Terms<T> pool) {
    List<Direction> probes = new ArrayList<>(directions);
    IntStream.range(0, dimension)
        .forEach(j -> probes.add(new Direction(Loops.vector(dimension, k -> k == j ? 1 : 0))));
    DirectionSearch search =
        new DirectionSearch(
            x -> powered.sum(sample, x),
            x -> powered.sum(pool, x),
            powered.power,
            isOfSets ? List.of() : directions,
            seed);
    probes.addAll(search.worstFrom(probes));
    Powered<T> terms = powered;
    return TermSampler.ratios(
            terms.sums(sample, probes),
            blocks.fold(
                "probing the sample against all terms",
                new Fold.Sums<Terms<T>>(
                    probes.size(),
                    (block, sums) -> Loops.addScaled(1, terms.sums(block, probes), sums))))
        .toArray();
  }
}
