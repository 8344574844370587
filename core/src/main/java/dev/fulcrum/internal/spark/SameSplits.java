package dev.fulcrum.internal.spark;

import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;

/**
 * Runs one scan of files on the splits of another. A file scan reads whatever files its partition
 * lists, so its own splits, which depend on the cores that there were at its planning, go unused.
 */
final class SameSplits<T> extends RDD<T> {
  private static final long serialVersionUID = 1;

  private final RDD<?> splits;
  private final RDD<T> scan;

  private SameSplits(RDD<?> splits, RDD<T> scan) {
    // As the parent, it also says where each split's data lie.
    super(splits, scan.elementClassTag());
    this.splits = splits;
    this.scan = scan;
    // An RDD finds its parents on the driver only, which the scheduler does not do for this one.
    scan.partitions();
  }

  static <T> JavaRDD<T> of(RDD<?> splits, RDD<T> scan) {
    return new SameSplits<>(splits, scan).toJavaRDD();
  }

  @Override
  public Partition[] getPartitions() {
    return splits.partitions();
  }

  @Override
  public scala.collection.Iterator<T> compute(Partition split, TaskContext task) {
    return scan.iterator(split, task);
  }
}
