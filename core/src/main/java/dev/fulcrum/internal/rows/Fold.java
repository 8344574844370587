package dev.fulcrum.internal.rows;

import dev.fulcrum.internal.linalg.Loops;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * A reduction of many items to one value, a partition at a time.
 *
 * @param <A> the value, which must be a plain class as {@link Block} explains
 */
public interface Fold<T, A> extends Serializable {

  /** Reduces one partition, which may be empty. */
  A reduce(Iterator<T> items);

  /** Combines the values of two runs of partitions. It may reuse the first. */
  A merge(A earlier, A later);

  /** A value with one more item, for a caller that cannot hand over an iterator. */
  default A add(A value, T item) {
    return merge(value, reduce(List.of(item).iterator()));
  }

  /** The part of a value's size that does not shrink with its partition. */
  default long fixedBytes() {
    return 0;
  }

  /** The most tasks that are worth sharing the items among. */
  default int mostTasks() {
    return Integer.MAX_VALUE;
  }

  /** A function that can be sent to the executors. */
  interface Mapping<T, R> extends Function<T, R>, Serializable {}

  /** Lists a small result for each item, in order. */
  static <T, R> Fold<T, List<R>> toList(Mapping<T, R> result) {
    return toList(result, any -> true);
  }

  /** Lists those of the results that pass a test. */
  static <T, R> Fold<T, List<R>> toList(Mapping<T, R> result, Mapping<R, Boolean> test) {
    return new Fold<>() {
      @Override
      public List<R> reduce(Iterator<T> items) {
        List<R> results = new ArrayList<>();
        items.forEachRemaining(
            item -> Optional.of(result.apply(item)).filter(test::apply).ifPresent(results::add));
        return results;
      }

      @Override
      public List<R> merge(List<R> earlier, List<R> later) {
        earlier.addAll(later);
        return earlier;
      }
    };
  }

  /** Adds one item's terms to some sums. */
  interface Summand<T> extends Serializable {
    void add(T item, double[] sums);
  }

  /** Takes this many sums over all items. */
  record Sums<T>(int count, Summand<T> terms) implements Fold<T, double[]> {
    @Override
    public double[] reduce(Iterator<T> items) {
      double[] sums = new double[count];
      items.forEachRemaining(item -> terms.add(item, sums));
      return sums;
    }

    @Override
    public double[] merge(double[] earlier, double[] later) {
      Loops.addScaled(1, later, earlier);
      return earlier;
    }

    @Override
    public long fixedBytes() {
      return (long) Double.BYTES * count;
    }
  }

  /** Finds the greatest of a number for each item; 0 if none is above that. */
  record Greatest<T>(Mapping<T, Double> number) implements Fold<T, Double> {
    @Override
    public Double reduce(Iterator<T> items) {
      double greatest = 0;
      while (items.hasNext()) {
        greatest = Math.max(greatest, number.apply(items.next()));
      }
      return greatest;
    }

    @Override
    public Double merge(Double earlier, Double later) {
      return Math.max(earlier, later);
    }
  }
}
