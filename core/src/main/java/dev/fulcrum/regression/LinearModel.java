package dev.fulcrum.regression;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.fulcrum.Missing;
import dev.fulcrum.internal.design.Design.Feature;
import dev.fulcrum.internal.design.DesignEncoding;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.store.ModelFolder;
import dev.fulcrum.internal.table.Table;
import dev.fulcrum.internal.table.TableOpener;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Coefficients, with the encoding of columns that they were fitted to.
 *
 * <p>Columns are found by name. A missing value, or a level that the fit never saw, is treated by
 * the fit's {@link Missing} policy unless {@link #withMissing} sets another.
 */
public final class LinearModel implements Serializable {
  private static final long serialVersionUID = 1;
  private static final String KIND = "linear";
  private static final String DEPENDENCE = "dependence";

  private final DesignEncoding encoding;
  private final double[] coefficients;
  private final double[] dependence;

  LinearModel(DesignEncoding encoding, double[] coefficients, double[] dependence) {
    this.dependence = dependence;
    this.encoding = encoding;
    this.coefficients = coefficients;
  }

  /** Loads a model from a folder that {@link #save} wrote, on any Hadoop file system. */
  public static LinearModel load(SparkSession spark, String folder) {
    return new ModelFolder(spark, folder)
        .read(
            KIND,
            (root, encoding) ->
                new LinearModel(
                    encoding,
                    ModelFolder.numbers(root, "coefficients", encoding.design().width()),
                    root.has(DEPENDENCE)
                        ? ModelFolder.numbers(root, DEPENDENCE, encoding.design().width())
                        : new double[0]));
  }

  /** Saves the model as JSON into a folder that does not hold one yet. */
  public void save(SparkSession spark, String folder) throws IOException {
    ObjectNode root = ModelFolder.describe(KIND, encoding);
    Arrays.stream(coefficients).forEach(root.putArray("coefficients")::add);
    if (dependence.length > 0) {
      Arrays.stream(dependence).forEach(root.putArray(DEPENDENCE)::add);
    }
    new ModelFolder(spark, folder).write(root, List.of());
  }

  /** One for each term, the intercept first if there is one. */
  public double[] coefficients() {
    return coefficients.clone();
  }

  /** The columns, or elements of vector columns, that the model reads. */
  public List<String> features() {
    return encoding.design().features().stream().map(Feature::name).toList();
  }

  /** The same model under another policy. Means are known only if the fit used them. */
  public LinearModel withMissing(Missing policy) {
    return new LinearModel(encoding.withMissing(policy), coefficients, dependence);
  }

  /**
   * Returns a lazy DataFrame of {@code source_row}, {@code prediction} and the columns to keep.
   *
   * @throws dev.fulcrum.FulcrumException if a column is absent or of the wrong type. A bad row is
   *     met only by an action on the result, and Spark then gives its {@link
   *     dev.fulcrum.InvalidRowException} as the cause.
   */
  public Dataset<Row> predict(Dataset<Row> table, String... keep) {
    DenseMatrix x = DenseMatrix.column(coefficients);
    return TableOpener.apply(
        table,
        encoding,
        List.of("prediction"),
        List.of(keep),
        block -> new double[][] {block.matrix().times(x).columnValues(0)});
  }

  /**
   * Counts the rows that break a linear relation which held in all rows of the fit, as a column
   * that was constant there does by changing. Their predictions rest on which column the fit
   * happened to leave out. It takes a pass, and only if the fit had dependent columns.
   */
  public long countUndetermined(Dataset<Row> table) {
    if (dependence.length == 0) {
      return 0;
    }
    try (Table rows = TableOpener.open(table, encoding)) {
      return new Dependence(dependence).countBreaking(rows);
    }
  }
}
