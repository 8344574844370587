package dev.fulcrum.internal.job;

import dev.fulcrum.internal.input.SketchParts;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Where a job's input comes from. */
public sealed interface JobSource {
  JobSource OPTIONS = new NamedByOptions();

  /** The files or the catalog table that the job's options name. */
  record NamedByOptions() implements JobSource {}

  /** A caller's DataFrame. */
  record Frame(Dataset<Row> data) implements JobSource {}

  /** Results of earlier sketches, saved or not. */
  record Sketches(SketchParts parts) implements JobSource {}
}
