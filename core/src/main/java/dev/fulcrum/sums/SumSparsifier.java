package dev.fulcrum.sums;

import dev.fulcrum.InvalidInputException;
import dev.fulcrum.internal.Ranges;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.Passes;
import dev.fulcrum.internal.sampling.SampleTarget;
import dev.fulcrum.internal.sums.NormSum;
import dev.fulcrum.internal.sums.TermSampler;
import dev.fulcrum.internal.sums.Terms;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Shrinks a sum of your own seminorms, or of submodular functions, to a few weighted terms.
 *
 * <p>The terms stay on Spark, and must suit its serializer. They are known only by their values, so
 * in d dimensions the driver evaluates some 30·d terms at 12·d² points, a few times over. That is
 * practical up to about 50 dimensions, or 30 for set functions, which take d calls a point.
 * Directions in which the sum is a million times smaller than in others, after each axis has been
 * scaled, may be lost.
 */
public final class SumSparsifier<T> {
  private static final int MAX_DIMENSION = 200;
  private static final int BLOCK = 512;

  private final JavaRDD<T> terms;
  private final int dimension;
  private final NormSum.Evaluator<T> evaluator;
  private final boolean isOfSets;
  private SampleTarget size = SampleTarget.DEFAULT;
  private int power = 1;
  private long seed = 42;

  private SumSparsifier(
      JavaRDD<T> terms, int dimension, NormSum.Evaluator<T> evaluator, boolean isOfSets) {
    Ranges.require(
        dimension >= 1 && dimension <= MAX_DIMENSION,
        "the dimension",
        dimension,
        "from 1 to " + MAX_DIMENSION);
    this.terms = terms;
    this.dimension = dimension;
    this.evaluator = evaluator;
    this.isOfSets = isOfSets;
  }

  /** For Σ Nᵢ(x), over vectors of this length. */
  public static <T extends Seminorm> SumSparsifier<T> ofNorms(JavaRDD<T> terms, int dimension) {
    return new SumSparsifier<>(terms, dimension, (term, probe) -> term.at(probe.x()), false);
  }

  /** For Σ fᵢ(S), over the subsets of 0 to size − 1. */
  public static <T extends Submodular> SumSparsifier<T> ofSubmodular(JavaRDD<T> terms, int size) {
    return new SumSparsifier<>(terms, size, (term, probe) -> probe.extension(term::at), true);
  }

  /** Takes the sum of the terms' squares. */
  public SumSparsifier<T> squared() {
    power = 2;
    return this;
  }

  /**
   * Asks for enough terms that the probes stay within this; 0.2 by default. Replaces {@link
   * #terms}.
   */
  public SumSparsifier<T> epsilon(double epsilon) {
    size = SampleTarget.ofEpsilon(epsilon);
    return this;
  }

  /** Asks for this many terms, or all if they are fewer. Replaces {@link #epsilon}. */
  public SumSparsifier<T> terms(int count) {
    Ranges.require(count > 0, "the number of terms", count, "above 0");
    size = SampleTarget.ofRows(count);
    return this;
  }

  /** Sets the seed; 42 by default. */
  public SumSparsifier<T> seed(long value) {
    seed = value;
    return this;
  }

  /**
   * Draws the terms.
   *
   * @throws InvalidInputException if a term is negative or not finite
   */
  public SparseSum<T> run() {
    Passes passes = new Passes(terms.context());
    JavaRDD<Terms<T>> all =
        passes.run("numbering the terms", terms::zipWithIndex).mapPartitions(SumSparsifier::blocks);
    try (Blocks<Terms<T>> blocks = Blocks.persisted("all terms", all, passes)) {
      long count =
          blocks.fold("counting the terms", Fold.<Terms<T>, Integer>toList(Terms::size)).stream()
              .mapToLong(own -> own)
              .sum();
      TermSampler.SampledTerms<T> found =
          TermSampler.run(
              new NormSum<>(blocks, count, dimension, evaluator, isOfSets, power, seed),
              count,
              size,
              seed);
      Terms<T> kept = found.terms();
      return new SparseSum<>(
          IntStream.range(0, kept.size())
              .mapToObj(i -> new SparseSum.Weighted<>(kept.id(i), kept.weight(i), kept.term(i)))
              .toList(),
          found.certificate());
    }
  }

  private static <T> Iterator<Terms<T>> blocks(Iterator<Tuple2<T, Long>> numbered) {
    return Stream.generate(
            () -> {
              List<Tuple2<T, Long>> own = new ArrayList<>();
              while (own.size() < BLOCK && numbered.hasNext()) {
                own.add(numbered.next());
              }
              return new Terms<>(
                  own.stream().mapToLong(Tuple2::_2).toArray(),
                  own.stream().mapToDouble(term -> 1).toArray(),
                  own.stream().map(Tuple2::_1).toList());
            })
        .takeWhile(block -> block.size() > 0)
        .iterator();
  }
}
