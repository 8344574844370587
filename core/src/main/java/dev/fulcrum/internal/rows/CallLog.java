package dev.fulcrum.internal.rows;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.SparkSession;

/** What one library call accumulates beside its result: its passes and its warnings. */
public final class CallLog {
  private final Passes passes;
  private final Set<String> warnings = new LinkedHashSet<>();

  public CallLog(SparkSession spark) {
    passes = new Passes(spark.sparkContext());
  }

  public Passes passes() {
    return passes;
  }

  /** Notes a warning, once. It names options by their flags. */
  public void warn(String warning) {
    warnings.add(warning);
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }
}
