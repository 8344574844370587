package dev.fulcrum.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.fulcrum.Certificate;
import dev.fulcrum.InvalidInputException;
import dev.fulcrum.graph.Sparsifier;
import dev.fulcrum.internal.rows.Passes;
import dev.fulcrum.leverage.RowSketch;
import dev.fulcrum.leverage.RowSketcher;
import dev.fulcrum.regression.Regression;
import dev.fulcrum.regression.RegressionFit;
import dev.fulcrum.sums.HypergraphSparsifier;
import dev.fulcrum.testing.Dense;
import dev.fulcrum.testing.LocalSpark;
import dev.fulcrum.testing.Tables;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A library call sees one reading of its DataFrame, whatever that is made of. */
@ExtendWith(LocalSpark.class)
class SnapshotTest {
  private static final int ROWS = 4_000;

  @TempDir static Path scratch;
  private static String files;

  @BeforeAll
  static void writeFiles() {
    files = scratch.resolve("table").toString();
    double[][] numbers = Tables.heavyTailed(ROWS, 2, 1);
    List<Row> rows =
        IntStream.range(0, ROWS)
            .mapToObj(
                i ->
                    RowFactory.create(
                        "note " + (i * 7919) % ROWS,
                        (long) i,
                        i % 1_500,
                        numbers[i][0],
                        numbers[i][1]))
            .toList();
    Tables.frame(StructType.fromDDL("unused string, id long, key int, x double, y double"), rows, 5)
        .write()
        .parquet(files);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
  void aCertificateIsTrueOfAnyQueryWhoseShufflesRunOnce(long seed) {
    SparkSession spark = LocalSpark.spark();
    LongAccumulator reads = spark.sparkContext().longAccumulator();
    UDF1<Double, Double> counted =
        value -> {
          reads.add(1L);
          return value;
        };
    List<UnaryOperator<Dataset<Row>>> steps =
        new ArrayList<>(
            List.of(
                data -> data.filter("key % 7 <> 0"),
                data -> data.join(spark.range(1_400).toDF("key").hint("merge"), "key"),
                data -> data.sample(0.6, seed),
                data -> data.limit(1_800),
                data -> data.repartition(4),
                data -> data.dropDuplicates("key")));
    Collections.shuffle(steps, new Random(seed * 7919));
    Dataset<Row> query =
        spark
            .read()
            .parquet(files)
            .withColumn("x", functions.udf(counted, DataTypes.DoubleType).apply(functions.col("x")))
            .repartition(3);
    for (UnaryOperator<Dataset<Row>> step : steps.subList(0, 3)) {
      query = step.apply(query);
    }

    RowSketcher sketcher = RowSketcher.of(query).features("x").label("y").rows(60).seed(seed);
    RowSketch sketch = (seed % 2 == 0 ? sketcher.id("id") : sketcher).run();

    assertThat(reads.sum()).isBetween(1L, (long) ROWS);
    assertCertifies(sketch, query.collectAsList());
  }

  @Test
  void aSampleOfAShuffleIsTheOneThatAllItsColumnsGive() {
    Dataset<Row> query = LocalSpark.spark().read().parquet(files).repartition(4).sample(0.25, 1);
    List<Row> rows = query.collectAsList();
    long pairs = rows.stream().filter(row -> row.getLong(1) != row.getInt(2)).count();

    assertCertifies(RowSketcher.of(query).id("id").features("x").label("y").run(), rows);
    assertThat(Sparsifier.of(query).src("id").dst("key").unweighted().run().summary().edges())
        .isEqualTo(pairs);
    Dataset<Row> teams = query.withColumn("team", functions.expr("array(id, -1 - key)"));
    assertThat(HypergraphSparsifier.of(teams).run().hyperedges().collectAsList())
        .extracting(row -> row.getList(2).get(0))
        .containsExactlyInAnyOrderElementsOf(rows.stream().map(row -> row.get(1)).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "key < 1000"})
  void keepsItsSplitsWhenTheClusterChangesSize(String filter) {
    SparkSession spark = LocalSpark.spark().newSession();
    // Unless it is set, this is the cluster's cores at each planning.
    spark.conf().set("spark.sql.files.minPartitionNum", 2);
    spark.conf().set("spark.sql.files.openCostInBytes", 0);
    Dataset<Row> table = spark.read().parquet(files).filter(filter);

    try (Snapshot snapshot = snapshot(table)) {
      spark.conf().set("spark.sql.files.minPartitionNum", 9);
      Scan narrow = snapshot.scan(List.of(1));

      assertThat(table.select("id").rdd().getNumPartitions())
          .isGreaterThan(snapshot.whole().rows().getNumPartitions());
      assertThat(narrow.columns()).containsExactly(1);
      assertThat(ids(narrow)).isEqualTo(ids(snapshot.whole()));
    }
  }

  @Test
  void keepsItsTime() throws InterruptedException {
    long start = System.currentTimeMillis();
    Dataset<Row> table =
        LocalSpark.spark()
            .read()
            .parquet(files)
            .filter("id % 1000 <= (unix_millis(current_timestamp()) - " + start + ") % 1000");

    try (Snapshot snapshot = snapshot(table)) {
      Thread.sleep(20);
      Scan narrow = snapshot.scan(List.of(1));

      assertThat(narrow.columns()).containsExactly(1);
      assertThat(ids(narrow)).isEqualTo(ids(snapshot.whole()));
    }
  }

  @Test
  void anOrdinaryCallReadsOnlyItsColumnsAndCopiesNothing() {
    int cached = LocalSpark.context().getPersistentRDDs().size();
    try (Snapshot snapshot = snapshot(LocalSpark.spark().read().parquet(files))) {
      Scan scan = snapshot.scan(List.of(3));

      assertThat(snapshot.warnings()).isEmpty();
      assertThat(scan.columns()).containsExactly(3);
      assertThat(scan.rows().map(row -> row instanceof CatalystRow).first()).isTrue();
      assertThat(LocalSpark.context().getPersistentRDDs()).hasSizeLessThanOrEqualTo(cached);
    }
  }

  @Test
  void aLostCopyIsComputedAgainOnlyIfItComesOutTheSame() {
    Dataset<Row> table = LocalSpark.spark().read().parquet(files);
    Snapshot steady = snapshot(table.repartition(3));
    List<List<Long>> first = ids(steady.whole());
    Snapshot drifting =
        snapshot(
            table
                .withColumn("x", functions.expr("reflect('java.lang.Math', 'random')"))
                .sample(0.9, 1));
    steady.close();
    drifting.close();

    assertThat(ids(steady.whole())).isEqualTo(first);
    assertThatThrownBy(() -> ids(drifting.whole())).hasMessageContaining("gave other rows");
  }

  @Test
  void refusesAnIdThatRepeatsAndTakesOneThatIsOnlyOutOfOrder() {
    Dataset<Row> table = LocalSpark.spark().read().parquet(files);

    assertThatThrownBy(() -> RowSketcher.of(table).id("key").run())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("\"key\": more than one has the id 0");
    assertThatThrownBy(() -> RowSketcher.of(table.union(table.filter("id = 77"))).id("id").run())
        .hasMessageContaining("the id 77");
    assertThat(
            RowSketcher.of(table.withColumn("id", functions.expr("id * 7919 % " + ROWS)))
                .id("id")
                .run()
                .summary()
                .rows())
        .isEqualTo(ROWS);
  }

  @Test
  void rowsThatSparkSkipsAsDamagedCountNowhere(@TempDir Path folder) throws IOException {
    double[][] rows = Tables.gaussian(600, 3, 2);
    Path table = folder.resolve("t");
    Tables.frame(rows, 2).write().parquet(table.toString());
    damage(table, "part-00001", bytes -> Arrays.fill(bytes, 4, 60, (byte) -1));
    Dataset<Row> data =
        LocalSpark.spark().read().option("ignoreCorruptFiles", true).parquet(table.toString());

    RegressionFit fit = Regression.of(data).label("y").run();

    assertThat(fit.summary().rows()).isEqualTo(300);
    assertThat(Tables.standardErrors(fit))
        .containsExactly(
            Dense.standardErrors(Dense.withIntercept(Arrays.copyOf(rows, 300)), 297),
            within(1e-12));
  }

  @Test
  void theShortCutVerifiesChecksumsWhenSparkWould(@TempDir Path folder) throws IOException {
    Path table = folder.resolve("t");
    Tables.vectorFrame(Tables.gaussian(2_000, 6, 3), 1)
        .write()
        .option("compression", "none")
        .option("parquet.enable.dictionary", false)
        .parquet(table.toString());
    damage(table, "part-00000", bytes -> bytes[70_000] ^= 1);
    SparkSession spark = LocalSpark.spark().newSession();
    spark.conf().set("parquet.page.verify-checksum.enabled", true);
    Dataset<Row> data = spark.read().parquet(table.toString());

    assertThatThrownBy(() -> Regression.of(data).label("y").run()).hasStackTraceContaining("CRC");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "org.apache.spark.sql.execution.FileSourceScanExec",
        "org.apache.spark.unsafe.Platform",
        "org.apache.spark.sql.execution.vectorized.OnHeapColumnVector"
      })
  void findsWhichInternalAnotherSparkLacks(String hidden) {
    ClassLoader vendor =
        new ClassLoader(getClass().getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.equals(hidden)) {
              throw new ClassNotFoundException(name);
            }
            return super.loadClass(name, resolve);
          }
        };

    assertThat(CatalystCompatibility.missingFrom(vendor)).get().asString().startsWith(hidden);
  }

  private static Snapshot snapshot(Dataset<Row> data) {
    return new Snapshot(data, Snapshot.Order.FIXED, new Passes(LocalSpark.context().sc()));
  }

  private static List<List<Long>> ids(Scan scan) {
    int ordinal = scan.ordinal(1);
    return scan.rows().map(row -> row.integer(ordinal)).glom().collect();
  }

  private static void assertCertifies(RowSketch sketch, List<Row> reading) {
    Map<Long, Long> positions = new HashMap<>();
    reading.forEach(row -> positions.put(row.getAs("id"), (long) positions.size()));
    Map<Long, Double> weights = new HashMap<>();
    sketch
        .rows()
        .collectAsList()
        .forEach(
            row -> weights.put(positions.get(row.<Long>getAs("id")), row.getAs("sample_weight")));
    double[][] matrix =
        reading.stream()
            .map(row -> new double[] {1, row.<Double>getAs("x"), row.<Double>getAs("y")})
            .toArray(double[][]::new);

    assertThat(sketch.summary().rows()).isEqualTo(reading.size());
    assertThat(weights).doesNotContainKey(null);
    Certificate truth = Dense.distortion(Dense.basis(matrix), weights);
    assertThat(sketch.certificate().lower()).isCloseTo(truth.lower(), within(1e-9));
    assertThat(sketch.certificate().upper()).isCloseTo(truth.upper(), within(1e-9));
  }

  /** Changes a part, and removes the checksum that Hadoop keeps beside it. */
  private static void damage(Path table, String part, Consumer<byte[]> change) throws IOException {
    for (File file : table.toFile().listFiles()) {
      if (file.getName().startsWith(part)) {
        byte[] bytes = Files.readAllBytes(file.toPath());
        change.accept(bytes);
        Files.write(file.toPath(), bytes);
      } else if (file.getName().endsWith(".crc")) {
        Files.delete(file.toPath());
      }
    }
  }
}
