package dev.fulcrum.internal.page;

import dev.fulcrum.Certificate;
import dev.fulcrum.internal.Text;
import java.util.List;

/** The charts and the words that several jobs' pages share. */
public final class Plots {
  private Plots() {}

  /** What a certificate of this kind is worth. */
  public static String trust(Certificate certificate) {
    return switch (certificate.kind()) {
          case EXACT ->
              "The bounds were computed against all of the data, and hold in every direction. They are a measurement, not a matter of chance.";
          case ESTIMATE ->
              "The bounds are the extremes that an iteration over all of the data converged to. The true ones may lie slightly outside.";
          case PROBED ->
              "The bounds are the worst of the directions that were tried against all of the data. Another direction may be worse.";
        }
        + (certificate.epsilon() >= 1 - 1e-6
            ? " At this distortion, the sample cannot stand in for the data."
            : "");
  }

  public static Chart spectrum(List<Double> ratios, Certificate certificate) {
    double[] values = values(ratios);
    double epsilon = certificate.epsilon();
    return new Chart(
            "The sample against the data, in each direction",
            "direction, from the most shrunk to the most stretched",
            "sample / data")
        .band(Text.format("1 ± %.3f", epsilon), Math.max(0, 1 - epsilon), 1 + epsilon)
        .dots("measured", Chart.counting(1, values), values);
  }

  /** The size and the bounds of a sample of edges. */
  public static void sample(ReportPage page, long edges, int kept, Certificate certificate) {
    page.addBars(
        "Edges", List.of("in the input", "in the sample"), new double[] {(double) edges, kept});
    page.addBars(
        "A cut in the sample, as a multiple of the true one",
        List.of("at least", "at most"),
        new double[] {certificate.lower(), certificate.upper()});
  }

  public static Chart signal(String title, double[] values) {
    return new Chart(title, "index", "value").line("", Chart.counting(0, values), values);
  }

  public static double[] values(List<Double> numbers) {
    return numbers.stream().mapToDouble(number -> number).toArray();
  }
}
