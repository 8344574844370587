import dev.fulcrum.Certificate;
import dev.fulcrum.io.JobRequest;
import dev.fulcrum.io.JobResult;
import dev.fulcrum.io.Tables;
import dev.fulcrum.leverage.RowSketcher;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Reads a spreadsheet's export, sketches its halves, saves, loads and merges them, and checks the
 * certificate against the numbers that went into the file.
 */
public final class MergeHalves {
  private static final int ROWS = 40_000;
  private static final List<String> SHOPS = List.of("Köln", "Zürich", "Genève");

  private MergeHalves() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createDirectories(Path.of(args[0]));
    List<RealVector> matrix = export(folder.resolve("sales.csv"));
    SparkSession spark = SparkSession.builder().getOrCreate();
    try {
      Dataset<Row> sales = Tables.read(spark, folder.resolve("sales.csv").toString());
      List<JobResult> halves = new ArrayList<>();
      for (String half : List.of("Nr < " + ROWS / 2, "Nr >= " + ROWS / 2)) {
        String saved = folder.resolve("half-" + halves.size()).toString();
        JobResult.of(RowSketcher.of(sales.where(half)).exclude("Nr").label("Preis").run())
            .save(saved);
        halves.add(JobResult.load(spark, saved));
      }
      JobResult merged = JobRequest.merge(halves).option("epsilon", 0.25).run();
      check(merged.certificate().orElseThrow(), matrix, merged.table("sketch").collectAsList());
    } finally {
      spark.stop();
    }
  }

  /** Writes a title, semicolons, decimal commas and a note in Windows-1252. Returns the matrix. */
  private static List<RealVector> export(Path file) throws IOException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("Verkäufe 2026\r\n\r\nNr;Menge;Filiale;Preis\r\n");
    List<RealVector> matrix = new ArrayList<>();
    for (int row = 0; row < ROWS; row++) {
      double amount = Math.rint(100 * Math.exp(1.5 * random.nextGaussian())) / 100;
      int shop = row < ROWS / 2 ? random.nextInt(2) : random.nextInt(3);
      double price = Math.rint(100 * (900 + 40 * amount + 50 * random.nextGaussian())) / 100;
      text.append(
          String.format(Locale.GERMANY, "%d;%.2f;%s;%,.2f\r\n", row, amount, SHOPS.get(shop), price));
      matrix.add(
          MatrixUtils.createRealVector(
              new double[] {1, amount, shop == 1 ? 1 : 0, shop == 2 ? 1 : 0, price}));
    }
    Files.writeString(file, text + "\r\nQuelle: Kasse\r\n", Charset.forName("windows-1252"));
    return matrix;
  }

  private static void check(Certificate certificate, List<RealVector> matrix, List<Row> sketch) {
    RealMatrix whole =
        matrix.stream().map(row -> row.outerProduct(row)).reduce(RealMatrix::add).orElseThrow();
    RealMatrix whiten = MatrixUtils.inverse(new CholeskyDecomposition(whole).getL());
    RealMatrix sampled = MatrixUtils.createRealMatrix(5, 5);
    for (Row kept : sketch) {
      RealVector row = whiten.operate(matrix.get(kept.<Number>getAs("Nr").intValue()));
      sampled = sampled.add(row.outerProduct(row).scalarMultiply(kept.getAs("sample_weight")));
    }
    double[] falling = new EigenDecomposition(sampled).getRealEigenvalues();
    System.out.printf(
        Locale.US,
        "%d rows. Certified: %.3f to %.3f. True: %.3f to %.3f.%n",
        sketch.size(), certificate.lower(), certificate.upper(), falling[4], falling[0]);
    if (falling[4] < certificate.lower() || falling[0] > certificate.upper() || certificate.epsilon() > 0.5) {
      throw new AssertionError("The merged certificate is false, or says too little");
    }
  }
}
