package dev.fulcrum.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.fulcrum.AccuracyException;
import dev.fulcrum.Certificate;
import dev.fulcrum.TableSummary;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.output.OutputFolder;
import dev.fulcrum.internal.output.Report;
import dev.fulcrum.internal.output.TableWriter;
import dev.fulcrum.internal.output.TableWriter.OutputFormat;
import dev.fulcrum.internal.page.Digest;
import dev.fulcrum.internal.page.Page;
import dev.fulcrum.internal.page.Plots;
import dev.fulcrum.internal.spark.Internals;
import dev.fulcrum.leverage.RowSketch;
import java.io.Closeable;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** One run of a job: its input, its output folder, its report and its summary. */
final class Run implements Closeable {
  /** After Spark has stopped its tasks, and before Hadoop closes its file systems. */
  private static final int CLEAN_UP_PRIORITY = FileSystem.SHUTDOWN_HOOK_PRIORITY + 1;

  private final long started = System.nanoTime();
  private final SparkSession spark;
  private final JobOptions options;
  private final Inputs inputs;
  private final OutputFolder folder;
  private final Report report;
  private final Page page = new Page();
  private final List<String> summary = new ArrayList<>();
  private final List<String> written = new ArrayList<>();
  private final Set<String> numericFeatures = new HashSet<>();
  private final Runnable cleanUp = this::discardQuietly;
  private @Nullable String shortfall;

  Run(SparkSession spark, String job, JobOptions options) throws IOException {
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    this.spark = spark;
    this.options = options;
    this.report = new Report(job, options.seed);

    this.folder = new OutputFolder(options.output, options.overwrite, hadoop);
    this.inputs = new Inputs(spark, options, folder, report);
    ShutdownHookManager.get().addShutdownHook(cleanUp, CLEAN_UP_PRIORITY);
    Internals.whyUnusable(spark).ifPresent(this::warn);
  }

  SparkSession spark() {
    return spark;
  }

  long seed() {
    return options.seed;
  }

  Report report() {
    return report;
  }

  Page page() {
    return page;
  }

  void warn(String warning) {
    report.addWarnings(List.of(warning));
  }

  Inputs inputs() {
    return inputs;
  }

  /** Adds a line to the summary. */
  @SuppressWarnings("AnnotateFormatMethod")
  void say(String template, Object... values) {
    summary.add(Text.printable(Text.format(template, values)));
  }

  /** Puts what was found about the table into the report and the summary. */
  void describe(TableSummary table) {
    report.add(table);
    numericFeatures.addAll(table.features());
    table.label().ifPresent(numericFeatures::add);
    say(
        "Read %s; their matrix has %s%s.",
        Text.count(table.rows(), "row"),
        Text.count(table.columns(), "column"),
        table.rank() < 0 ? "" : Text.format(" and rank %,d", table.rank()));
    if (table.droppedRows() > 0) {
      say("Dropped %s with missing values.", Text.count(table.droppedRows(), "row"));
    }
    if (!table.ignoredColumns().isEmpty()) {
      say("Not used as features: %s.", Text.list(table.ignoredColumns()));
    }
    if (!table.dependentColumns().isEmpty()) {
      say("Dependent on earlier columns: %s.", Text.list(table.dependentColumns()));
    }
  }

  void describe(RowSketch sketch) {
    describe(sketch.certificate(), sketch.size());
    report.putOutput("rows", sketch.size());
    page.add(Plots.spectrum(sketch.spectrum(), sketch.certificate()));
  }

  void describe(Certificate certificate, int rows) {
    report.add(certificate);
    page.trust(
        Plots.trust(certificate)
            + " They cover linear models in the columns that were used, and no others.");
    say(
        certificate.kind() == Certificate.Kind.PROBED
            ? "Kept %s. In the directions probed, their loss is %.3f to %.3f times the true one (epsilon %.3f)."
            : "Kept %s. Every sum of squares on them is %.3f to %.3f times the true one (epsilon %.3f).",
        Text.count(rows, "weighted row"),
        certificate.lower(),
        certificate.upper(),
        certificate.epsilon());
  }

  /** Writes a table that is small by construction, and counts its rows. */
  long writeFile(String name, Dataset<Row> table) throws IOException {
    TableWriter writer = writer();
    written.add(writer.fileName(name));
    return writer.writeFile(name, table);
  }

  void writeBytes(String name, byte[] bytes) throws IOException {
    written.add(name);
    folder.write(name, bytes);
  }

  /** Makes the job end with exit 4, once its report has been written. */
  void fallShort(String reason) {
    shortfall = reason;
  }

  /**
   * Writes a table that has a row for each of the input's, in a pass, shows it on the page, and
   * counts its rows.
   */
  long writeParts(String name, Dataset<Row> table, Digest digest, String items) throws IOException {
    digest.attachTo(table);
    TableWriter writer = writer();
    written.add(writer.fileName(name));
    report.addPasses(1);
    long rows = writer.writeParts(name, table, digest);
    digest.show(page, items);
    return rows;
  }

  /** Where to write something else that is to appear in the output under this name. */
  String path(String name) {
    written.add(name);
    return folder.resolve(name).toString();
  }

  void printWarnings(PrintWriter err) {
    report.warnings().forEach(warning -> err.println("Warning: " + Text.printable(warning)));
  }

  void finish(PrintWriter out, PrintWriter err) throws IOException {
    double seconds = (System.nanoTime() - started) / 1e9;
    Optional.ofNullable(shortfall).ifPresent(reason -> report.put("failure", reason));
    JsonNode fields = report.write(folder, seconds, Page.FILE);
    folder.write(Page.FILE, page.html(summary, fields).getBytes(UTF_8));
    folder.commit(shortfall == null);
    printWarnings(err);
    say(
        "Wrote %sreport.html to %s in %.1f s.",
        written.isEmpty() ? "" : String.join(", ", written) + " and ", options.output, seconds);
    if (!options.quiet) {
      summary.forEach(out::println);
    }
    if (shortfall != null) {
      throw new AccuracyException(shortfall);
    }
  }

  @Override
  public void close() throws IOException {
    if (!ShutdownHookManager.get().isShutdownInProgress()) {
      ShutdownHookManager.get().removeShutdownHook(cleanUp);
      folder.close();
    }
  }

  private void discardQuietly() {
    try {
      folder.close();
    } catch (IOException e) {
      // The next run aimed at this output clears it.
    }
  }

  OutputFormat format() {
    return requireNonNullElse(
        options.outputFormat, inputs.isText() ? OutputFormat.CSV : OutputFormat.PARQUET);
  }

  private TableWriter writer() {
    return new TableWriter(folder, format(), !options.input.unguarded, numericFeatures);
  }
}
