package dev.fulcrum.leverage;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.fulcrum.internal.design.DesignEncoding;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.ridge.PointScaling;
import dev.fulcrum.internal.solve.LeverageForm;
import dev.fulcrum.internal.store.ModelFolder;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/**
 * The leverage aᵀ(AᵀA)⁺a of any row a against a table's matrix A. For a new row it may pass 1, and
 * is infinite if the row has a direction that A has not.
 */
public final class LeverageModel implements Serializable {
  private static final long serialVersionUID = 1;
  private static final String KIND = "leverage";

  private final DesignEncoding encoding;
  private final int first;
  private final PointScaling units;
  private final LeverageForm form;

  LeverageModel(DesignEncoding encoding, PointScaling units, LeverageForm form) {
    this.encoding = encoding;
    this.first = encoding.design().intercept() ? 1 : 0;
    this.units = units;
    this.form = form;
  }

  /** Opens a folder that {@link #save} wrote. */
  public static LeverageModel load(SparkSession spark, String folder) {
    ModelFolder saved = new ModelFolder(spark, folder);
    return saved.read(
        KIND,
        (root, encoding) -> {
          int width = encoding.design().width();
          DenseMatrix projection =
              saved.matrices(width, new int[] {root.required("probes").asInt()}).get(0);
          return new LeverageModel(
              encoding,
              PointScaling.load(root, width),
              new LeverageForm(projection, root.required("inSpan").asInt()));
        });
  }

  /** Saves the model into a folder that does not hold one yet. */
  public void save(SparkSession spark, String folder) throws IOException {
    ObjectNode root =
        ModelFolder.describe(KIND, encoding)
            .put("probes", form.projection().columns())
            .put("inSpan", form.rangeColumns());
    units.save(root);
    new ModelFolder(spark, folder).write(root, List.of(form.projection()));
  }

  /** Scores a row of the matrix, given without its intercept and its weight. */
  public double score(double[] row) {
    ModelFolder.requireWidth(row.length, units.shifts().length - first);
    double[] whole = new double[first + row.length];
    whole[0] = 1;
    System.arraycopy(row, 0, whole, first, row.length);
    return form.scores(units.of(DenseMatrix.wrap(whole, 1, whole.length)))[0];
  }
}
