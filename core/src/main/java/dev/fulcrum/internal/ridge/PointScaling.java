package dev.fulcrum.internal.ridge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.fulcrum.internal.design.Design;
import dev.fulcrum.internal.linalg.DenseMatrix;
import dev.fulcrum.internal.rows.Moments;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.store.ModelFolder;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The change of units (value − shift) × scale that makes a row's first columns a point. */
@SuppressWarnings("ArrayRecordComponent")
public record PointScaling(double[] shifts, double[] scales) implements Serializable {
  /**
   * Centres the features if that is allowed, and divides the numeric ones by their deviations if it
   * is wanted.
   */
  public static PointScaling of(
      Design design, Moments moments, boolean centres, boolean standardizes) {
    int width = design.linearWidth();
    double[] scales = new double[width];
    int column = 0;
    for (Design.Feature feature : design.features()) {
      for (int end = column + feature.width(); column < end; column++) {
        double deviation = Math.sqrt(moments.squares()[column] / moments.weight());
        scales[column] =
            standardizes
                    && !feature.isCategorical()
                    && deviation > 1e-14 * Math.abs(moments.means()[column])
                ? 1 / deviation
                : 1;
      }
    }
    return new PointScaling(
        centres ? Arrays.copyOf(moments.means(), width) : new double[width], scales);
  }

  /** Reads what {@link #save} wrote. */
  public static PointScaling load(JsonNode model, int width) {
    return new PointScaling(
        ModelFolder.numbers(model, "shifts", width), ModelFolder.numbers(model, "scales", width));
  }

  /** Adds the units to a saved model. */
  public void save(ObjectNode model) {
    Arrays.stream(shifts).forEach(model.putArray("shifts")::add);
    Arrays.stream(scales).forEach(model.putArray("scales")::add);
  }

  /** The block's rows without their weights. */
  public DenseMatrix of(RowBlock block) {
    DenseMatrix rows = block.matrix().toDense();
    double[] roots = block.roots();
    IntStream.range(0, roots.length)
        .filter(i -> roots[i] != 1 && roots[i] > 0)
        .forEach(i -> rows.scaleRow(i, 1 / roots[i]));
    return of(rows);
  }

  /** Converts rows in their place. */
  public DenseMatrix of(DenseMatrix rows) {
    for (int i = 0; i < rows.rows(); i++) {
      for (int j = 0; j < shifts.length; j++) {
        rows.set(i, j, (rows.get(i, j) - shifts[j]) * scales[j]);
      }
    }
    return rows.window(0, rows.rows(), 0, shifts.length);
  }
}
