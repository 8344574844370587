package dev.fulcrum.internal.spark;

import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** Other settings for some work, without a change to the caller's session. */
public final class Sessions {
  private Sessions() {}

  /** A new session with all of this one's settings, and then these. */
  public static SparkSession with(SparkSession spark, Map<String, String> settings) {
    SparkSession copy = spark.newSession();
    spark
        .conf()
        .getAll()
        .foreach(
            setting -> {
              if (copy.conf().isModifiable(setting._1()) || !copy.conf().contains(setting._1())) {
                copy.conf().set(setting._1(), setting._2());
              }
              return setting;
            });
    settings.forEach((key, value) -> copy.conf().set(key, value));
    return copy;
  }
}
