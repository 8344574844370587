package dev.fulcrum.internal.spark.parquet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.fulcrum.regression.Regression;
import dev.fulcrum.regression.RegressionFit;
import dev.fulcrum.testing.Dense;
import dev.fulcrum.testing.LocalSpark;
import dev.fulcrum.testing.Tables;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Every row must be what Spark's own decoder gives. */
@ExtendWith(LocalSpark.class)
class PagedBatchesTest {
  private static final StructType SCHEMA =
      new StructType()
          .add("id", "long")
          .add("a.b", SQLDataTypes.VectorType())
          .add("name", "string")
          .add("doubles", "array<double>")
          .add("floats", "array<float>")
          .add("plain", "double");
  private static final int ROWS = 3_000;

  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource({
    "1,snappy,true,false,40,1000000",
    "2,zstd,true,false,40,7",
    "3,none,false,true,300,1000000",
    "4,snappy,true,true,2,900",
    "5,snappy,false,false,1,3"
  })
  void readsOrdinaryFilesWithoutSparksDecoder(
      long seed, String codec, boolean dictionary, boolean legacy, int longest, int distinct) {
    SparkSession spark = session();
    spark.conf().set("spark.sql.parquet.writeLegacyFormat", legacy);
    write(
        spark,
        rows(seed, longest, distinct),
        Map.of("compression", codec, "parquet.enable.dictionary", String.valueOf(dictionary)));
    Dataset<Row> table = spark.read().parquet(folder());

    assertThat(records(read(table, untouchable(table))))
        .hasSize(ROWS)
        .isEqualTo(records(scan(table)));
  }

  @ParameterizedTest
  @CsvSource({"1,true,40,1", "2,false,300,1000", "3,true,2,1000"})
  void readsSparseVectorsWithEmptyOnesAmongThem(
      long seed, boolean dictionary, int longest, int distinct) {
    Random random = new Random(seed);
    List<Object[]> rows = rows(seed, 2, 3);
    for (int row = 0; row < ROWS; row++) {
      int[] indices =
          random
              .ints(row / 600 == 2 ? 0 : random.nextInt(longest), 0, 5_000)
              .distinct()
              .sorted()
              .toArray();
      rows.get(row)[1] =
          Vectors.sparse(
              5_000,
              indices,
              random.ints(indices.length, 0, distinct).mapToDouble(Math::cos).toArray());
    }
    SparkSession spark = session();
    write(spark, rows, Map.of("parquet.enable.dictionary", String.valueOf(dictionary)));
    Dataset<Row> table = spark.read().parquet(folder());

    assertThat(records(read(table, untouchable(table))))
        .hasSize(ROWS)
        .isEqualTo(records(scan(table)));
  }

  static Stream<Arguments> surprises() {
    return Stream.of(
        Arguments.of(1, Vectors.sparse(5, new int[] {3}, new double[] {2}), Map.of()),
        Arguments.of(1, null, Map.of()),
        Arguments.of(3, new Double[] {1.0, null}, Map.of()),
        Arguments.of(4, new Float[] {}, Map.of()),
        Arguments.of(2, "", Map.of("compression", "gzip")),
        Arguments.of(2, "", Map.of("parquet.writer.version", "v2")));
  }

  @ParameterizedTest
  @MethodSource("surprises")
  void handsOverToSparkWhereverItMeetsASurprise(
      int column, Object cell, Map<String, String> options) {
    List<Object[]> rows = rows(column, 20, 1_000_000);
    rows.get(1_777)[column] = cell;
    SparkSession spark = session();
    write(spark, rows, options);
    Dataset<Row> table = spark.read().parquet(folder());

    LongAccumulator bySpark = spark.sparkContext().longAccumulator();
    JavaRDD<ColumnarBatch> counted =
        scan(table)
            .map(
                batch -> {
                  bySpark.add(batch.numRows());
                  return batch;
                });

    assertThat(records(read(table, counted))).hasSize(ROWS).isEqualTo(records(scan(table)));
    // One odd cell gives Spark its partition. An odd option gives it all of them.
    assertThat(bySpark.sum())
        .isBetween(options.isEmpty() ? 1L : ROWS, options.isEmpty() ? ROWS - 1L : ROWS);
  }

  @Test
  void aFitFromFilesTakesTheShortCutAndIsTheFitFromMemory() throws TimeoutException {
    double[][] rows = Tables.heavyTailed(5_000, 12, 1);
    Tables.vectorFrame(rows, 3)
        .withColumn("day", functions.spark_partition_id())
        .write()
        .partitionBy("day")
        .parquet(folder());

    Set<String> computed = ConcurrentHashMap.newKeySet();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onStageSubmitted(SparkListenerStageSubmitted stage) {
            stage.stageInfo().rddInfos().foreach(rdd -> computed.add(rdd.name()));
          }
        };
    SparkContext context = LocalSpark.context().sc();
    context.listenerBus().waitUntilEmpty();
    context.addSparkListener(listener);

    SparkSession spark = session();
    // Delta's extension turns this on in every session that has it, the launcher's among them.
    spark.conf().set("spark.sql.parquet.fieldId.read.enabled", true);
    RegressionFit fit =
        Regression.of(spark.read().parquet(folder())).label("y").exclude("day").run();
    context.listenerBus().waitUntilEmpty();
    context.removeSparkListener(listener);

    assertThat(computed).contains(PagedBatches.NAME);

    assertThat(Tables.estimates(fit))
        .containsExactly(Dense.solve(Dense.withIntercept(rows)), within(1e-10));
  }

  private String folder() {
    return scratch.resolve("100% a table").toString();
  }

  private static JavaRDD<ColumnarBatch> untouchable(Dataset<Row> table) {
    return scan(table)
        .map(
            batch -> {
              throw new AssertionError("Spark's decoder was used");
            });
  }

  /** Many splits to a file, and several files to a partition. */
  private static SparkSession session() {
    SparkSession spark = LocalSpark.spark().newSession();
    spark.conf().set("spark.sql.files.maxPartitionBytes", "400k");
    spark.conf().set("spark.sql.files.openCostInBytes", 0);
    spark.conf().set("spark.sql.parquet.columnarReaderBatchSize", 64);
    return spark;
  }

  private static List<Object[]> rows(long seed, int longest, int distinct) {
    Random random = new Random(seed);
    Supplier<DoubleStream> list =
        () ->
            random
                .ints(1 + random.nextInt(longest), 0, distinct)
                .mapToDouble(k -> k == 1 ? Double.NaN : Math.sin(k));
    return LongStream.range(0, ROWS)
        .mapToObj(
            id ->
                Tables.row(
                    id,
                    Vectors.dense(list.get().toArray()),
                    random.nextInt(id < 500 ? 2 : 50) == 0 || id / 100 == 12
                        ? null
                        : "é".repeat(random.nextInt(Math.min(distinct, 3)))
                            + (distinct > 3 ? random.nextInt(distinct) : ""),
                    list.get().boxed().toArray(),
                    list.get().mapToObj(value -> (float) value).toArray(),
                    random.nextInt(id < 500 ? 2 : 50) == 0 || id / 100 == 20
                        ? null
                        : list.get().findFirst().getAsDouble()))
        .toList();
  }

  private void write(SparkSession spark, List<Object[]> rows, Map<String, String> options) {
    spark
        .createDataFrame(rows.stream().map(RowFactory::create).toList(), SCHEMA)
        .write()
        .options(options)
        .option("parquet.page.size", 3_000)
        .option("parquet.dictionary.page.size", 4_000)
        .option("parquet.block.size", 100_000)
        .option("maxRecordsPerFile", 1_100)
        .parquet(folder());
  }

  private static JavaRDD<ColumnarBatch> scan(Dataset<Row> table) {
    return table
        .queryExecution()
        .executedPlan()
        .collectLeaves()
        .head()
        .executeColumnar()
        .toJavaRDD();
  }

  private static JavaRDD<ColumnarBatch> read(Dataset<Row> table, JavaRDD<ColumnarBatch> whole) {
    return PagedBatches.of(
        whole,
        scan(table.select("id")),
        table.schema(),
        new boolean[] {false, true, true, true, true, true},
        LocalSpark.context().hadoopConfiguration());
  }

  private static List<String> records(JavaRDD<ColumnarBatch> batches) {
    return batches
        .flatMap(
            batch -> {
              UnsafeProjection binary = UnsafeProjection.create(SCHEMA);
              List<String> records = new ArrayList<>();
              batch
                  .rowIterator()
                  .forEachRemaining(
                      row ->
                          records.add(
                              CatalystTypeConverters.convertToScala(binary.apply(row), SCHEMA)
                                  .toString()));
              return records.iterator();
            })
        .collect();
  }
}
