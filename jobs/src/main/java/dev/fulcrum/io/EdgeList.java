package dev.fulcrum.io;

import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A graph that {@link Graphs} has read. */
public final class EdgeList {
  private final Dataset<Row> edges;
  private final Optional<Dataset<Row>> vertices;

  EdgeList(Dataset<Row> edges, Optional<Dataset<Row>> vertices) {
    this.edges = edges;
    this.vertices = vertices;
  }

  /** The edges as the file lists them, in columns that the calls on graphs find by themselves. */
  public Dataset<Row> edges() {
    return edges;
  }

  /** All vertices, also those without an edge, if the format declares them. */
  public Optional<Dataset<Row>> vertices() {
    return vertices;
  }
}
