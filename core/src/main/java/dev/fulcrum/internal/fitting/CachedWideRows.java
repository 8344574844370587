package dev.fulcrum.internal.fitting;

import static java.util.Objects.requireNonNull;

import dev.fulcrum.internal.Memory;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Block;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.Broadcasts;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.JoinedBlocks;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.rows.SideValues;
import dev.fulcrum.internal.table.Table;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * Wide rows that are cached on the executors. Vectors go out as broadcasts, and come back as sums.
 */
final class CachedWideRows extends WideRows implements AutoCloseable {
  /** A task reads at least this many entries for each that it sends back. */
  private static final int ENTRIES_PER_RESULT = 24;

  /** A row's number, weight, label, curvature and start take about as much as this many entries. */
  private static final int ENTRIES_PER_ROW = 3;

  private static final int BYTES_PER_ENTRY = Double.BYTES + Integer.BYTES;

  private final SparkSession spark;
  private final Blocks<RowBlock> blocks;
  private final long rows;
  private final Broadcasts lasting;

  /** The rows beside their curvatures at the last point. */
  private @Nullable Blocks<CurvedBlock> curved;

  private @Nullable JavaRDD<double[]> curvatures;
  private int passes;

  private CachedWideRows(
      SparkSession spark, Table table, Blocks<RowBlock> blocks, RowLoss function) {
    super(RowSource.of(blocks), table.columns(), function);
    this.spark = spark;
    this.blocks = blocks;
    this.rows = table.rows();
    this.lasting = new Broadcasts(spark);
  }

  /** Caches the rows, in one pass. */
  static CachedWideRows of(SparkSession spark, Table table, RowLoss function) {
    int tasks =
        (int)
            Math.max(
                spark.sparkContext().defaultParallelism(),
                Math.min(
                    1e6,
                    table.bytes()
                        / ((double) ENTRIES_PER_RESULT * BYTES_PER_ENTRY * table.columns())));
    int width = table.columns();
    boolean isSparse = table.scaling().isSparse();
    Blocks<RowBlock> blocks =
        table.blocks().coalesced(tasks).cachedAs(read -> toKeep(read, width, isSparse));
    try {
      return new CachedWideRows(spark, table, blocks, function);
    } catch (RuntimeException e) {
      blocks.close();
      throw e;
    }
  }

  RowSource source() {
    return RowSource.of(blocks);
  }

  /** The passes so far. */
  int passes() {
    return passes;
  }

  /** What some columns would take on the driver. */
  double bytes(int[] columns) {
    return BYTES_PER_ENTRY
        * (Arrays.stream(columns).mapToDouble(j -> counts[j]).sum()
            + (double) ENTRIES_PER_ROW * (double) rows);
  }

  /**
   * Whether a job may send so many bytes to the driver, and that has room for them beside some
   * others.
   */
  boolean canCollect(double bytes, double others) {
    long limit = JavaUtils.byteStringAsBytes(spark.conf().get("spark.driver.maxResultSize", "1g"));
    return (limit == 0 || 1.25 * bytes < (double) limit) && Memory.holds(3 * bytes + others);
  }

  /** Brings some rising columns to the driver, in one pass. The label's must be among them. */
  LocalWideRows collect(int[] columns) {

    try (Broadcasts broadcasts = new Broadcasts(spark)) {
      Broadcast<int[]> shared = broadcasts.send(columns);
      return new LocalWideRows(
          blocks.fold(
              "collecting the active columns",
              Fold.toList(
                  (RowBlock block) -> block.with(block.matrix().sparseColumns(shared.value())))),
          columns.length,
          function);
    }
  }

  @Override
  double[] pass(String description, double[] vector, int length, BlockWork<RowBlock> work) {
    return pass(blocks, description, vector, length, work);
  }

  @Override
  double[] curvedPass(
      String description, double[] vector, int length, BlockWork<CurvedBlock> work) {
    return pass(requireNonNull(curved), description, vector, length, work);
  }

  @Override
  <A> A curvedFold(String description, Fold<CurvedBlock, A> fold) {
    passes++;
    return requireNonNull(curved).fold(description, fold);
  }

  @Override
  void curve(double[] v) {
    RowLoss loss = function;
    release();
    Broadcast<double[]> shared = lasting.send(v);
    JavaRDD<double[]> kept =
        blocks
            .rdd()
            .map(block -> CurvedBlock.curvatures(loss, block, shared.value()))
            .persist(StorageLevel.MEMORY_AND_DISK());
    curvatures = kept;
    curved =
        blocks.transform(
            "all rows", own -> own.zip(kept).map(pair -> new CurvedBlock(pair._1(), pair._2())));
  }

  @Override
  public void close() {
    release();
    blocks.close();
    lasting.close();
  }

  private void release() {
    if (curvatures != null) {
      curvatures.unpersist(false);
    }
  }

  /** A sparse matrix keeps the features alone, so that it needs no values if all are 1. */
  private static Iterator<RowBlock> toKeep(Iterator<RowBlock> read, int width, boolean isSparse) {
    Iterator<RowBlock> labelled =
        IteratorUtils.transformedIterator(read, CachedWideRows::withLabelsBeside);
    return isSparse
        ? new JoinedBlocks(labelled, width, width - 1, 1)
        : IteratorUtils.transformedIterator(labelled, Blocks::copy);
  }

  private static RowBlock withLabelsBeside(RowBlock block) {
    if (block.side().labels.length > 0) {
      return block;
    }
    double[] scaled = block.matrix().columns(new int[] {block.matrix().columns() - 1}).array();
    return block.with(
        new SideValues(
            Loops.vector(
                scaled.length,
                i -> block.weight(i) > 0 ? scaled[i] / Math.sqrt(block.weight(i)) : 0),
            block.side().offsets,
            block.side().keys));
  }

  private <B extends Block<B>> double[] pass(
      Blocks<B> over, String description, double[] vector, int length, BlockWork<B> work) {
    passes++;
    try (Broadcasts broadcasts = new Broadcasts(spark)) {
      Broadcast<double[]> shared = broadcasts.send(vector);
      return over.fold(
          description,
          new Fold.Sums<B>(length, (block, sums) -> work.add(block, shared.value(), sums)));
    }
  }
}
