package dev.fulcrum.internal.rows;

import static java.util.Objects.requireNonNull;

import dev.fulcrum.internal.linalg.Blas;
import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** One pass that both folds some blocks and caches a much smaller stand-in for them. */
public final class Condensation<B extends Block<B>> {
  /** Sees the blocks of one partition, in order. What it returns has storage of its own. */
  public interface Condenser<B> {
    /** The items of a block that are kept as they are. */
    B keep(B block);

    /** Items that stand for all those that were not kept. */
    B rest();
  }

  /** A cached block. The last of a partition carries that partition's value of the fold. */
  private static final class KeptBlock<B, A> implements Serializable {
    private static final long serialVersionUID = 1;

    final B block;
    final @Nullable A value;

    KeptBlock(B block, @Nullable A value) {
      this.block = block;
      this.value = value;
    }
  }

  private final String name;
  private final JavaRDD<B> source;
  private final Transport.Copies<Condenser<B>> condensers;
  private final Passes passes;
  private @Nullable JavaRDD<?> stored;
  private @Nullable JavaRDD<B> kept;

  Condensation(
      String name, JavaRDD<B> source, Transport.Copies<Condenser<B>> condensers, Passes passes) {
    this.name = name;
    this.source = source;
    this.condensers = condensers;
    this.passes = passes;
  }

  <A> A run(Fold<B, A> fold) {
    Transport.Copies<Condenser<B>> own = condensers;
    JavaRDD<KeptBlock<B, A>> pieces =
        Transport.persist(source.mapPartitions(blocks -> pieces(blocks, own.get(), fold)), name);
    stored = pieces;
    kept = pieces.map(piece -> piece.block).filter(block -> block.size() > 0);
    try {
      return passes.fold("keeping " + name, pieces, new LastValues<>(fold));
    } catch (Exception e) {
      Transport.release(pieces);
      throw e;
    }
  }

  JavaRDD<?> stored() {
    return requireNonNull(stored);
  }

  JavaRDD<B> kept() {
    return requireNonNull(kept);
  }

  private static <B, A> Iterator<KeptBlock<B, A>> pieces(
      Iterator<B> blocks, Condenser<B> condenser, Fold<B, A> fold) {
    Blas.useOneCore();
    return new Iterator<>() {
      private A value = fold.reduce(Collections.emptyIterator());
      private boolean hasEnded;

      @Override
      public boolean hasNext() {
        return !hasEnded;
      }

      @Override
      public KeptBlock<B, A> next() {
        if (!blocks.hasNext()) {
          hasEnded = true;
          return new KeptBlock<>(condenser.rest(), value);
        }
        B block = blocks.next();
        value = fold.add(value, block);
        return new KeptBlock<>(condenser.keep(block), null);
      }
    };
  }

  private record LastValues<B, A>(Fold<B, A> fold) implements Fold<KeptBlock<B, A>, A> {
    @Override
    public A reduce(Iterator<KeptBlock<B, A>> pieces) {
      A total = fold.reduce(Collections.emptyIterator());
      while (pieces.hasNext()) {
        A value = pieces.next().value;
        total = value == null ? total : fold.merge(total, value);
      }
      return total;
    }

    @Override
    public A merge(A earlier, A later) {
      return fold.merge(earlier, later);
    }

    @Override
    public long fixedBytes() {
      return fold.fixedBytes();
    }
  }
}
