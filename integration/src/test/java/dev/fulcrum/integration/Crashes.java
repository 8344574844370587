package dev.fulcrum.integration;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.SparkPlugin;

/** Halts an executor once in each of some steps, after other tasks of that step have run. */
public final class Crashes implements SparkPlugin {
  /** The Spark setting for a folder that gets a file for each crash. */
  static final String FOLDER = "spark.crashes.folder";

  static final List<String> STEPS =
      List.of("scoring and sampling", "iteration 3 ", "writing scores");

  @Override
  public DriverPlugin driverPlugin() {
    return null;
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return new ExecutorPlugin() {
      @Override
      public void onTaskStart() {
        String description =
            String.valueOf(TaskContext.get().getLocalProperty("spark.job.description"));
        boolean isLate = TaskContext.get().partitionId() >= 2;
        STEPS.stream()
            .filter(name -> isLate && description.contains(name))
            .filter(Crashes::isFirst)
            .forEach(name -> Runtime.getRuntime().halt(137));
      }
    };
  }

  private static boolean isFirst(String step) {
    try {
      return new File(SparkEnv.get().conf().get(FOLDER), step).createNewFile();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
