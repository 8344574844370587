package dev.fulcrum.internal.rows;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** Blocks on Spark. Closing releases them if they were cached, and otherwise does nothing. */
public final class Blocks<B extends Block<B>> implements AutoCloseable {
  /**
   * Chooses items of a block, into storage of their own, and the same ones if a task is retried.
   */
  public interface Selection<B> extends Serializable {
    B apply(B block);
  }

  private JavaRDD<B> rdd;
  private final Passes passes;
  private final boolean readsAllRows;
  private final String name;
  private @Nullable SharedPass<B, ?> shared;

  /** The passes that are left before these blocks are cached; negative if none is awaited. */
  private int freshPasses = -1;

  /** What closing releases. */
  private JavaRDD<?> stored;

  /** All rows of the input, read afresh in each pass. */
  public Blocks(JavaRDD<B> rdd, Passes passes) {
    this(rdd, passes, true, "all rows");
  }

  private Blocks(JavaRDD<B> rdd, Passes passes, boolean readsAllRows, String name) {
    this.rdd = rdd;
    this.stored = rdd;
    this.passes = passes;
    this.readsAllRows = readsAllRows;
    this.name = name;
  }

  /**
   * All blocks of the input, each in storage of its own, kept in memory or on disk from the first
   * pass on.
   */
  public static <B extends Block<B>> Blocks<B> persisted(
      String name, JavaRDD<B> rdd, Passes passes) {
    return new Blocks<>(Transport.persist(rdd, name), passes, true, name);
  }

  /** For a lazy result. */
  public JavaRDD<B> rdd() {
    return rdd;
  }

  /** What these blocks are, in words that fit a job's description. */
  public String name() {
    return name;
  }

  /** How many tasks of a pass can run at once. */
  public int parallelism() {
    return Math.min(rdd.getNumPartitions(), rdd.context().defaultParallelism());
  }

  /** These blocks, whose next pass also makes this fold, unless that has been made. */
  public Blocks<B> sharing(@Nullable SharedPass<B, ?> pass) {
    Blocks<B> same = new Blocks<>(rdd, passes, readsAllRows, name);
    same.shared = pass;
    return same;
  }

  /** Makes one pass. */
  public <A> A fold(String description, Fold<B, A> fold) {
    countRead();
    return shared != null && shared.isWaiting()
        ? shared.alongWith(fold, both -> passes.fold(description, rdd, both))
        : passes.fold(description, rdd, fold);
  }

  /**
   * The first items of a few partitions that lie far apart, about so many in all. It is no pass.
   */
  public List<B> heads(long items) {
    return passes.fold("reading a pilot sample", rdd, new Heads<>(rdd.getNumPartitions(), items));
  }

  /** Blocks that stand for others, and the value of a fold of those others. */
  public record Condensed<B extends Block<B>, A>(Blocks<B> blocks, A value) {}

  /** Makes one pass, which caches what a condenser keeps of each partition. Close those blocks. */
  public <A> Condensed<B, A> condense(
      String keptName, Transport.Copies<Condensation.Condenser<B>> condensers, Fold<B, A> fold) {
    countRead();
    Condensation<B> pass = new Condensation<>(keptName, rdd, condensers, passes);
    A value =
        shared != null && shared.isWaiting() ? shared.alongWith(fold, pass::run) : pass.run(fold);
    Blocks<B> kept = new Blocks<>(pass.kept(), passes, false, keptName);
    kept.stored = pass.stored();
    return new Condensed<>(kept, value);
  }

  /** These blocks, kept in memory or on disk from the next pass on. */
  public Blocks<B> cached() {
    return cachedAs(blocks -> IteratorUtils.transformedIterator(blocks, Blocks::copy));
  }

  /**
   * Other blocks in storage of their own, made from each partition's, and kept from the next pass
   * on.
   */
  public Blocks<B> cachedAs(Fold.Mapping<Iterator<B>, Iterator<B>> copies) {
    return new Blocks<>(
            Transport.persist(rdd.mapPartitions(copies::apply), name), passes, readsAllRows, name)
        .sharing(shared);
  }

  /** These blocks, which are read afresh in so many passes, and cached by the one after. */
  public Blocks<B> cachedAfter(int count) {
    Blocks<B> same = sharing(shared);
    same.freshPasses = count;
    return same;
  }

  /** Has the next pass cache these blocks, if some later one would. */
  public void expectManyPasses() {
    if (freshPasses >= 0) {
      freshPasses = -1;
      rdd = Transport.persist(rdd.map(Blocks::copy), name);
      stored = rdd;
    }
  }

  /** A block in storage of its own. */
  public static <B extends Block<B>> B copy(B block) {
    return block.subset(block.positions());
  }

  /** These blocks' items, in blocks of this many or up to twice as many. */
  public Blocks<B> inPanels(int size) {
    return new Blocks<>(rdd.<B>flatMap(block -> panels(block, size)), passes, readsAllRows, name);
  }

  /** Other blocks, which are made from these by any of Spark's operations in each pass. */
  public <C extends Block<C>> Blocks<C> transform(
      String newName, Function<JavaRDD<B>, JavaRDD<C>> operations) {
    return new Blocks<>(operations.apply(rdd), passes, readsAllRows, newName);
  }

  /** These blocks, for no more than so many tasks. */
  public Blocks<B> coalesced(int tasks) {
    return new Blocks<>(rdd.coalesce(tasks), passes, readsAllRows, name).sharing(shared);
  }

  /** Each block changed, afresh in each pass. */
  public Blocks<B> map(String changedName, Selection<B> change) {
    return new Blocks<>(rdd.map(change::apply), passes, readsAllRows, changedName);
  }

  /** A selection from each block, kept in memory or on disk from the next pass on. */
  public Blocks<B> sample(String sampleName, Selection<B> selection) {
    countRead();
    JavaRDD<B> sample = rdd.map(selection::apply).filter(block -> block.size() > 0);
    return new Blocks<>(Transport.persist(sample, sampleName), passes, false, sampleName);
  }

  @Override
  public void close() {
    Transport.release(stored);
  }

  private static <B extends Block<B>> Iterator<B> panels(B block, int size) {
    int count = Math.max(1, block.size() / size);
    return IntStream.range(0, count)
        .mapToObj(
            k ->
                block.subset(
                    IntStream.range(k * block.size() / count, (k + 1) * block.size() / count)
                        .toArray()))
        .iterator();
  }

  private void countRead() {
    if (freshPasses == 0) {
      expectManyPasses();
    } else if (freshPasses > 0) {
      freshPasses--;
    }
    if (readsAllRows) {
      passes.countPass();
    }
  }
}
