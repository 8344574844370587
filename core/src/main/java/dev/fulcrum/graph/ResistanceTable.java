package dev.fulcrum.graph;

import dev.fulcrum.GraphSummary;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The effective resistances of a graph's edges, or of given pairs. */
public final class ResistanceTable {
  private final Dataset<Row> resistances;
  private final GraphSummary summary;

  ResistanceTable(Dataset<Row> resistances, GraphSummary summary) {
    this.resistances = resistances;
    this.summary = summary;
  }

  /**
   * {@code src}, {@code dst}, {@code weight} and {@code resistance}. A pair that is no edge weighs
   * 0, and one across components has an infinite resistance.
   */
  public Dataset<Row> resistances() {
    return resistances;
  }

  /** What the run found out about the graph. */
  public GraphSummary summary() {
    return summary;
  }
}
