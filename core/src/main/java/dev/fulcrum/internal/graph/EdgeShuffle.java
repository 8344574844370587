package dev.fulcrum.internal.graph;

import dev.fulcrum.Directions;
import dev.fulcrum.internal.laplacian.Edges;
import dev.fulcrum.internal.rows.InputRow;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;

/**
 * Brings the rows of each pair of vertices together, and merges them. Edges travel in packets, not
 * one by one.
 */
final class EdgeShuffle {
  /**
   * Each pass returns a vector from each partition, so partitions should be large beside the
   * vertices.
   */
  private static final long EDGES_PER_PARTITION = 8_000_000;

  /** What one task holds back in all its packets. */
  private static final int BUFFERED_EDGES = 1 << 19;

  private static final int BLOCK_EDGES = 1 << 16;

  private EdgeShuffle() {}

  /**
   * The graph's edges, each once.
   *
   * @param directions how a pair's two directions combine
   */
  static JavaRDD<EdgeBlock> merge(
      EdgeSource source, Broadcast<Vertices> vertices, long links, Directions directions) {
    int cores = source.rows.context().defaultParallelism();
    long edges = directions == Directions.ONCE ? links / 2 : links;
    int partitions =
        (int) (edges < BLOCK_EDGES ? 1 : (edges / (EDGES_PER_PARTITION * cores) + 1) * cores);
    int count = vertices.value().count();
    EdgeSource.Checker checker = source.checker;
    return source
        .rows
        .mapPartitionsToPair(
            rows ->
                new Packets(
                    rows, checker, vertices.value(), directions == Directions.ONCE, partitions))
        .partitionBy(new HashPartitioner(partitions))
        .values()
        .mapPartitions(
            packets -> {
              List<Edges> parts = new ArrayList<>();
              packets.forEachRemaining(parts::add);
              Edges all = Edges.concat(count, parts);
              parts.clear();
              Edges merged = all.merged(directions == Directions.MAX ? Math::max : Double::sum);
              return IntStream.iterate(
                      0, first -> first < merged.size(), first -> first + BLOCK_EDGES)
                  .mapToObj(
                      first ->
                          new EdgeBlock(
                              merged.slice(first, Math.min(merged.size(), first + BLOCK_EDGES))))
                  .iterator();
            });
  }

  private static final class Packets implements Iterator<Tuple2<Integer, Edges>> {
    private final Iterator<InputRow> rows;
    private final EdgeSource.Checker checker;
    private final Vertices vertices;
    private final boolean isMirrored;
    private final int[][] from;
    private final int[][] to;
    private final double[][] weights;
    private final int[] sizes;

    /** The partitions whose last packets have been sent. */
    private int flushed;

    Packets(
        Iterator<InputRow> rows,
        EdgeSource.Checker checker,
        Vertices vertices,
        boolean isMirrored,
        int partitions) {
      int capacity = Math.max(256, Math.min(BLOCK_EDGES, BUFFERED_EDGES / partitions));
      this.rows = rows;
      this.checker = checker;
      this.vertices = vertices;
      this.isMirrored = isMirrored;
      from = new int[partitions][capacity];
      to = new int[partitions][capacity];
      weights = new double[partitions][capacity];
      sizes = new int[partitions];
    }

    @Override
    public boolean hasNext() {
      return flushed < sizes.length;
    }

    @Override
    public Tuple2<Integer, Edges> next() {
      while (flushed == 0 && rows.hasNext()) {
        InputRow row = rows.next();
        double weight = checker.weight(row);
        int u = vertices.find(row, EdgeSource.SRC);
        int v = vertices.find(row, EdgeSource.DST);
        if (u < 0 || v < 0) {
          throw checker.error(
              row, "it was not there a moment ago. Run on a copy that does not change.");
        }
        if (weight > 0 && (u < v || (u > v && !isMirrored))) {
          int partition =
              (int)
                  ((Integer.toUnsignedLong(Math.min(u, v) * 0x9e3779b9) * sizes.length)
                      >>> Integer.SIZE);
          int place = sizes[partition]++;
          from[partition][place] = u;
          to[partition][place] = v;
          weights[partition][place] = weight;
          if (sizes[partition] == from[partition].length) {
            return send(partition);
          }
        }
      }
      return send(flushed++);
    }

    private Tuple2<Integer, Edges> send(int partition) {
      Edges packet =
          new Edges(vertices.count(), from[partition], to[partition], weights[partition])
              .slice(0, sizes[partition]);
      sizes[partition] = 0;
      return new Tuple2<>(partition, packet);
    }
  }
}
