package dev.fulcrum.internal.job;

import dev.fulcrum.internal.input.SketchPart;
import dev.fulcrum.internal.input.SketchParts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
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
  record Sketches(List<ResultContent> results) implements JobSource {
    SketchParts parts() throws IOException {
      List<SketchPart> parts = new ArrayList<>();
      for (ResultContent result : results) {
        parts.add(result.asSketchPart(parts.size()));
      }
      return new SketchParts(parts);
    }
  }
}
