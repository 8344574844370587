package dev.fulcrum.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fulcrum.regression.Coefficient;
import dev.fulcrum.regression.RegressionFit;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.VectorUDT;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Seeded matrices, and DataFrames of them. */
public final class Tables {
  private static final VectorUDT VECTORS = new VectorUDT();

  private Tables() {}

  public static double[][] gaussian(int rows, int columns, long seed) {
    Random random = new Random(seed);
    double[][] matrix = new double[rows][columns];
    for (double[] row : matrix) {
      Arrays.setAll(row, j -> random.nextGaussian());
    }
    return matrix;
  }

  /** Correlated columns, and rows of very different sizes. */
  public static double[][] heavyTailed(int rows, int columns, long seed) {
    Random random = new Random(~seed);
    double[][] matrix = gaussian(rows, columns, seed);
    for (double[] row : matrix) {
      double scale = Math.exp(1.2 * random.nextGaussian());
      Arrays.setAll(row, j -> scale * row[j] + (j == 0 ? 0 : 0.8 * row[j - 1]));
    }
    return matrix;
  }

  /** A least-squares problem with a known solution; the label is the last column. */
  public static final class Problem {
    public final double[][] rows;
    public final double[] solution;

    /**
     * Singular values fall evenly from 1 to 1/condition, in directions that scaling cannot find.
     */
    public Problem(int count, int columns, double condition, double residual, long seed) {
      double[][] left = Dense.basis(gaussian(count, columns + 1, seed));
      double[][] right = Dense.basis(gaussian(columns, columns, seed + 1));
      solution = gaussian(1, columns, seed + 2)[0];
      rows = new double[count][columns + 1];
      for (int i = 0; i < count; i++) {
        double[] scaled = Arrays.copyOf(left[i], columns);
        Arrays.setAll(scaled, k -> scaled[k] * Math.pow(condition, -k / (columns - 1.0)));
        for (int j = 0; j < columns; j++) {
          rows[i][j] = Dense.dot(scaled, right[j]);
        }
        rows[i][columns] = Dense.dot(solution, rows[i]) + residual * left[i][columns];
      }
    }
  }

  /** Columns x0, x1, … and, last, y. */
  public static Dataset<Row> frame(double[][] rows, int partitions) {
    int width = rows[0].length;
    String schema =
        IntStream.range(0, width)
            .mapToObj(j -> (j == width - 1 ? "y" : "x" + j) + " double")
            .collect(Collectors.joining(","));
    return frame(
        StructType.fromDDL(schema), rows, partitions, row -> Arrays.stream(row).boxed().toArray());
  }

  public static Dataset<Row> frame(StructType schema, List<Row> rows, int partitions) {
    return LocalSpark.spark()
        .createDataFrame(LocalSpark.context().parallelize(rows, partitions), schema);
  }

  public static Dataset<Row> frame(String schema, Object[]... rows) {
    return frame(
        StructType.fromDDL(schema), Arrays.stream(rows).map(RowFactory::create).toList(), 2);
  }

  public static Object[] row(Object... cells) {
    return cells;
  }

  /** A vector column {@code features} and, from the last column, {@code y}. */
  public static Dataset<Row> vectorFrame(double[][] rows, int partitions) {
    StructType schema = new StructType().add("features", VECTORS).add("y", DataTypes.DoubleType);
    return frame(
        schema,
        rows,
        partitions,
        row -> {
          Vector features = Vectors.dense(Arrays.copyOf(row, row.length - 1)).compressed();
          return new Object[] {VECTORS.serialize(features), row[row.length - 1]};
        });
  }

  /**
   * What {@code createDataFrame} makes of parallelized rows, without its two costs in every task:
   * to deserialize an object for each row, and to generate the code that converts it.
   *
   * @param cells gives a row's cells in Spark's internal types
   */
  static Dataset<Row> frame(
      StructType schema, double[][] rows, int partitions, Function<double[], Object[]> cells) {
    int width = rows.length == 0 ? 1 : rows[0].length;
    List<double[]> packed = new ArrayList<>();
    for (int part = 0; part < partitions; part++) {
      int start = part * rows.length / partitions;
      int end = (part + 1) * rows.length / partitions;
      DoubleBuffer values = DoubleBuffer.allocate((end - start) * width);
      Arrays.stream(rows, start, end).forEach(values::put);
      packed.add(values.array());
    }
    JavaRDD<InternalRow> unpacked =
        LocalSpark.context()
            .parallelize(packed, partitions)
            .flatMap(
                values ->
                    IntStream.range(0, values.length / width)
                        .mapToObj(i -> Arrays.copyOfRange(values, i * width, (i + 1) * width))
                        .iterator())
            .map(row -> new GenericInternalRow(cells.call(row)));
    return LocalSpark.spark().internalCreateDataFrame(unpacked.rdd(), schema, false);
  }

  /** The second column of a result by its first: weights, scores or predictions by source_row. */
  public static Map<Long, Double> bySourceRow(Dataset<Row> result) {
    Map<Long, Double> values = new TreeMap<>();
    result
        .collectAsList()
        .forEach(row -> assertThat(values.put(row.getLong(0), row.getDouble(1))).isNull());
    return values;
  }

  public static double[] values(Dataset<Row> result) {
    return bySourceRow(result).values().stream().mapToDouble(value -> value).toArray();
  }

  public static double[] estimates(RegressionFit fit) {
    return fit.coefficients().stream().mapToDouble(Coefficient::estimate).toArray();
  }

  public static double[] standardErrors(RegressionFit fit) {
    return fit.coefficients().stream().mapToDouble(Coefficient::standardError).toArray();
  }
}
