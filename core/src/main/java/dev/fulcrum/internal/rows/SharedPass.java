package dev.fulcrum.internal.rows;

import java.util.Collections;
import java.util.Iterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * A fold that waits to go along with another over the same blocks, and so needs no reading of its
 * own.
 */
public final class SharedPass<B, A> {
  private final Fold<B, A> fold;
  private @Nullable A value;

  public SharedPass(Fold<B, A> fold) {
    this.fold = fold;
  }

  /** The value, from the pass that it shared or, if none has come, from one that is made now. */
  public A value(Function<Fold<B, A>, A> ownPass) {
    if (value == null) {
      value = ownPass.apply(fold);
    }
    return value;
  }

  /** Two folds as one. The guest is made afresh for each block, and so must be cheap to start. */
  public static <B, A, O> Fold<B, Tuple2<A, O>> both(Fold<B, A> guest, Fold<B, O> host) {
    return new Both<>(guest, host);
  }

  boolean isWaiting() {
    return value == null;
  }

  /** Makes both folds in one pass, and returns the value of the other. */
  <O> O alongWith(Fold<B, O> other, Function<Fold<B, Tuple2<A, O>>, Tuple2<A, O>> pass) {
    Tuple2<A, O> values = pass.apply(new Both<>(fold, other));
    value = values._1();
    return values._2();
  }

  private record Both<B, A, O>(Fold<B, A> guest, Fold<B, O> host) implements Fold<B, Tuple2<A, O>> {
    @Override
    public Tuple2<A, O> reduce(Iterator<B> blocks) {
      // The guest sees each block first, for the host may overwrite it.
      var watched =
          new Iterator<B>() {
            A seen = guest.reduce(Collections.emptyIterator());

            @Override
            public boolean hasNext() {
              return blocks.hasNext();
            }

            @Override
            public B next() {
              B block = blocks.next();
              seen = guest.add(seen, block);
              return block;
            }
          };
      O hosted = host.reduce(watched);
      watched.forEachRemaining(unused -> {});
      return new Tuple2<>(watched.seen, hosted);
    }

    @Override
    public Tuple2<A, O> merge(Tuple2<A, O> earlier, Tuple2<A, O> later) {
      return new Tuple2<>(
          guest.merge(earlier._1(), later._1()), host.merge(earlier._2(), later._2()));
    }

    /** The host's alone, so that its tasks and the order of its sums stay as they would be. */
    @Override
    public long fixedBytes() {
      return host.fixedBytes();
    }

    @Override
    public int mostTasks() {
      return host.mostTasks();
    }
  }
}
