package dev.fulcrum.lowrank;

import dev.fulcrum.TableSummary;
import dev.fulcrum.internal.ridge.LowRankApproximation;
import dev.fulcrum.internal.table.ArrayDataFrames;
import dev.fulcrum.internal.table.ResultTables;
import dev.fulcrum.internal.table.Table;
import dev.fulcrum.internal.table.TableFindings;
import dev.fulcrum.internal.table.TableRequest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * A low-rank approximation of a matrix A, after any centring and weights. Errors are Frobenius
 * norms over all rows, and are good to about 10⁻⁸ of {@link #norm}.
 */
public final class LowRankFit {
  private final SparkSession spark;
  private final LowRankApproximation found;
  private final List<String> terms;
  private final Dataset<Row> rows;
  private final TableSummary summary;

  LowRankFit(TableRequest request, Table table, LowRankApproximation found) {
    this.spark = request.data().sparkSession();
    this.found = found;
    this.terms = table.encoding().design().terms();
    this.rows =
        new ResultTables(table, request.log())
            .weighted(found.sample(), found.positions(), found.weights());
    this.summary = TableFindings.of(request, table, table.columns());
  }

  /** ‖Av‖ for each component v, the greatest first. None is above the true singular value. */
  public List<Double> singularValues() {
    return Arrays.stream(found.squares()).map(Math::sqrt).boxed().toList();
  }

  /**
   * For each column of A: {@code term}, the {@code mean} that was subtracted, and its entries
   * {@code v0}, {@code v1}, … in the orthonormal components V.
   */
  public Dataset<Row> components() {
    int width = 1 + found.squares().length;
    double[] cells = new double[terms.size() * width];
    Arrays.setAll(
        cells,
        k ->
            k % width == 0
                ? found.centre()[k / width]
                : found.components().get(k / width, k % width - 1));
    String[] names = terms.toArray(String[]::new);
    StructType schema =
        StructType.fromDDL(
            IntStream.range(0, width - 1)
                .mapToObj(k -> ", v" + k + " double")
                .collect(Collectors.joining("", "term string, mean double", "")));
    return ArrayDataFrames.of(
        spark,
        schema,
        cells,
        width,
        (row, values) ->
            RowFactory.create(
                Stream.concat(Stream.of(names[(int) row]), Arrays.stream(values).boxed())
                    .toArray()));
  }

  /** The sample, in the form of a sketch. */
  public Dataset<Row> rows() {
    return rows;
  }

  /** The terms of the real columns C that best span the others, the best first. */
  public List<String> columns() {
    return Arrays.stream(found.columns()).mapToObj(terms::get).toList();
  }

  /**
   * The entries of U in A ≈ CUR: the {@code term} of a column of C, the {@code source_row} of a row
   * of R, which is among the {@link #rows}, and a {@code value}. C and R are centred as A is.
   */
  public Dataset<Row> core() {
    List<String> names = columns();
    List<Row> entries = new ArrayList<>();
    for (int c = 0; c < names.size(); c++) {
      for (int r = 0; r < found.curRows().length; r++) {
        entries.add(
            RowFactory.create(
                names.get(c),
                found.sample().ids()[found.curRows()[r]],
                found.cur().core().get(c, r)));
      }
    }
    return spark.createDataFrame(
        entries, StructType.fromDDL("term string, source_row long, value double"));
  }

  /** ‖A‖. */
  public double norm() {
    return Math.sqrt(found.total());
  }

  /** ‖A − AVVᵀ‖. */
  public double error() {
    return left(Arrays.stream(found.squares()).sum());
  }

  /** ‖A − CC⁺A‖. */
  public double columnsError() {
    return left(found.cur().columnsCaptured());
  }

  /** ‖A − CUR‖. */
  public double curError() {
    return left(found.cur().captured());
  }

  /** What the run found out about the table: among it, the columns that were used and ignored. */
  public TableSummary summary() {
    return summary;
  }

  private double left(double captured) {
    return Math.sqrt(Math.max(0, found.total() - captured));
  }
}
