package dev.fulcrum.cli;

import dev.fulcrum.internal.input.Lakehouse;
import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.spark.Internals;
import java.io.PrintWriter;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import org.codehaus.commons.compiler.CompileException;
import org.codehaus.janino.ClassBodyEvaluator;
import org.jspecify.annotations.Nullable;

/** The Spark session of a job, with its progress shown. Closing stops it if the job started it. */
final class Session implements AutoCloseable {
  private final SparkSession spark;
  private final boolean owned;
  private final @Nullable Progress progress;

  Session(String job, JobOptions options, PrintWriter err) {
    owned = SparkSession.getDefaultSession().isEmpty();
    if (owned) {
      // Spark would otherwise install its default log settings later, over these.
      new SparkConf().initializeLogIfNecessary(false, true);
      Configurator.setRootLevel(options.verbose ? Level.INFO : Level.OFF);
      Thread loader = new Thread(Session::loadLibraries, "fulcrum-load-libraries");
      loader.setDaemon(true);
      loader.start();
      spark = SparkSession.builder().config(settings(job, options)).getOrCreate();
    } else {
      spark = SparkSession.getDefaultSession().get().newSession();
      options.conf.forEach(
          (key, value) -> {
            if (spark.conf().isModifiable(key) || key.equals(Internals.SETTING)) {
              spark.conf().set(key, value);
            }
          });
    }
    if (options.partitions > 0) {
      spark.conf().set("spark.sql.files.minPartitionNum", options.partitions);
      spark.conf().set("spark.sql.files.maxPartitionNum", options.partitions);
    }
    // Columns whose names differ only in case are two columns.
    spark.conf().set("spark.sql.caseSensitive", true);
    // Spark's default is a legacy type, which other readers take for a time without a zone.
    spark.conf().set("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS");
    spark.conf().set("spark.sql.parquet.datetimeRebaseModeInWrite", "CORRECTED");
    progress = options.quiet ? null : new Progress(spark.sparkContext(), err);
  }

  SparkSession spark() {
    return spark;
  }

  @Override
  public void close() {
    if (progress != null) {
      progress.close();
    }
    if (owned) {
      spark.stop();
    }
  }

  /**
   * What can overlap Spark's start: unpacking OpenBLAS, checking Spark's internals, and loading the
   * compiler of its queries.
   */
  private static void loadLibraries() {
    Blas.name();
    var unused = Internals.missing();
    try {
      new ClassBodyEvaluator().cook("long f(long[] x) { return x.length > 0 ? x[0] : 0; }");
    } catch (CompileException e) {
      throw new IllegalStateException(e);
    }
  }

  private static SparkConf settings(String job, JobOptions options) {
    SparkConf conf = new SparkConf();
    options.conf.forEach(conf::set);
    if (options.master != null) {
      conf.setMaster(options.master);
    }
    conf.setIfMissing("spark.master", "local[*]");
    if (options.input.table != null
        && Main.class.getClassLoader().getResource("org/apache/hadoop/hive/conf/HiveConf.class")
            != null) {
      conf.setIfMissing("spark.sql.catalogImplementation", "hive");
    }
    if (conf.get("spark.app.name", Main.class.getName()).equals(Main.class.getName())) {
      conf.setAppName("Fulcrum " + job);
    }
    Lakehouse.configure(conf);
    // The library checks what it collects against the heap itself.
    conf.setIfMissing("spark.driver.maxResultSize", "0");
    conf.setIfMissing("spark.ui.showConsoleProgress", "false");
    return conf;
  }
}
