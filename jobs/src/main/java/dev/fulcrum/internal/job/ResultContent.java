package dev.fulcrum.internal.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.fulcrum.internal.input.SketchPart;
import dev.fulcrum.internal.output.OutputFolder;
import java.io.IOException;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A job's result, whether it has just been computed or lies in a folder. */
public interface ResultContent {
  SparkSession spark();

  /** The content of {@code report.json}. */
  JsonNode report();

  /** The same, perhaps without the fields that wait for a lazy table to be counted. */
  default JsonNode knownFields() {
    return report();
  }

  List<String> tableNames();

  /** One of the {@link #tableNames}. */
  Dataset<Row> table(String name) throws IOException;

  /** Fills a folder, and commits it. */
  void writeTo(OutputFolder folder) throws IOException;

  /** A sketch's result as one of those to merge, at this position among them. */
  SketchPart asSketchPart(int position) throws IOException;
}
