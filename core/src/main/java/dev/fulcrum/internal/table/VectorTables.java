package dev.fulcrum.internal.table;

import dev.fulcrum.internal.design.VectorElements;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** DataFrames over vectors, whose elements are called c0, c1, … */
public final class VectorTables {
  private VectorTables() {}

  public static Dataset<Row> of(JavaRDD<Vector> vectors) {
    StructType schema = DataTypes.createStructType(List.of(VectorElements.positional("features")));
    return SparkSession.builder()
        .getOrCreate()
        .createDataFrame(vectors.map(vector -> RowFactory.create(vector)), schema);
  }

  public static Dataset<Row> of(RowMatrix matrix) {
    return of(matrix.rows().toJavaRDD().map(org.apache.spark.mllib.linalg.Vector::asML));
  }
}
