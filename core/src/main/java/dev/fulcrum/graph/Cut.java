package dev.fulcrum.graph;

import dev.fulcrum.internal.graph.CertifiedEdges;
import dev.fulcrum.internal.graph.Graph;
import dev.fulcrum.internal.graph.GraphRequest;
import dev.fulcrum.internal.graph.GraphTables;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** A division of a graph's vertices into two sides. */
public final class Cut {
  private final Dataset<Row> sides;
  private final int sideOneSize;
  private final double value;
  private final @Nullable Interval optimum;
  private final SparseGraph sparsifier;

  Cut(
      GraphRequest request,
      Graph graph,
      CertifiedEdges sample,
      boolean[] sides,
      double value,
      @Nullable Interval optimum) {
    double[] column =
        IntStream.range(0, sides.length).mapToDouble(vertex -> sides[vertex] ? 1 : 0).toArray();
    this.sides =
        new GraphTables(request, graph)
            .ofVertices(List.of("side"), List.of(column), DataTypes.IntegerType);
    this.sideOneSize = (int) Arrays.stream(column).sum();
    this.value = value;
    this.optimum = optimum;
    this.sparsifier = new SparseGraph(request, graph, sample);
  }

  /** {@code vertex} and {@code side}, which is 0 or 1. */
  public Dataset<Row> sides() {
    return sides;
  }

  /** The number of vertices on side 1. */
  public int sideOneSize() {
    return sideOneSize;
  }

  /** The weight of the edges between the sides, in the whole graph. */
  public double value() {
    return value;
  }

  /** Where the value of the best such cut lies; nothing for a heuristic. */
  public Optional<Interval> optimum() {
    return Optional.ofNullable(optimum);
  }

  /** The sparsifier that was cut, with its certificate and the graph's summary. */
  public SparseGraph sparsifier() {
    return sparsifier;
  }
}
