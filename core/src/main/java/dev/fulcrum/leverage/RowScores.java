package dev.fulcrum.leverage;

import dev.fulcrum.TableSummary;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The leverage scores of a table's rows. */
public final class RowScores {
  private final Dataset<Row> scores;
  private final double effectiveDimension;
  private final TableSummary summary;

  RowScores(Dataset<Row> scores, double effectiveDimension, TableSummary summary) {
    this.effectiveDimension = effectiveDimension;
    this.scores = scores;
    this.summary = summary;
  }

  /**
   * {@code source_row}, {@code leverage} and any kept columns, for each row that was not dropped.
   * Like any DataFrame it is lazy: each action on it is a pass over the table.
   */
  public Dataset<Row> scores() {
    return scores;
  }

  /** What the scores sum to: the rank or, with a ridge, less. */
  public double effectiveDimension() {
    return effectiveDimension;
  }

  /** What the run found out about the table: among it, the columns that were used and ignored. */
  public TableSummary summary() {
    return summary;
  }
}
