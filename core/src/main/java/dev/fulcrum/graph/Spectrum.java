package dev.fulcrum.graph;

import dev.fulcrum.AccuracyException;
import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.graph.CertifiedEdges;
import dev.fulcrum.internal.graph.Graph;
import dev.fulcrum.internal.graph.GraphRequest;
import dev.fulcrum.internal.graph.SparsifierSearch;
import dev.fulcrum.internal.laplacian.LowEigenpairs;
import dev.fulcrum.internal.laplacian.LowEigenpairs.Mode;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.CallLog;
import dev.fulcrum.internal.sampling.SampleTarget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Finds the lowest eigenvalues and eigenvectors of a graph's Laplacian D − W, on a sparsifier of
 * it.
 */
public final class Spectrum extends GraphOptions<Spectrum> {
  private static final int MAX_K = 200;

  private double epsilon = SparsifierSearch.ANSWERING_EPSILON;
  private int k = 6;

  private Spectrum(Dataset<Row> edges) {
    super(edges);
  }

  /** Starts a call on a DataFrame with a row for each edge. */
  public static Spectrum of(Dataset<Row> edges) {
    return new Spectrum(edges);
  }

  /** Sets the sparsifier's distortion; 0.3 by default. */
  public Spectrum epsilon(double value) {
    epsilon = SampleTarget.ofEpsilon(value).epsilon();
    return this;
  }

  /**
   * Sets the number of eigenvalues, among them a zero for each component; 6 by default, and at most
   * 200.
   */
  public Spectrum k(int count) {
    if (count < 1 || count > MAX_K) {
      throw new InvalidOptionException(
          "Cannot use --k " + count + ". Give a number from 1 to " + MAX_K + ".");
    }
    k = count;
    return this;
  }

  /**
   * Finds them, or all if the graph has fewer vertices.
   *
   * @throws dev.fulcrum.FulcrumException if the options or the input cannot be used
   */
  public Eigenpairs run() {
    GraphRequest request = request();
    return request.solve(
        graph -> {
          int zeros = Math.min(k, graph.components().count());
          int others = Math.min(k, graph.vertices()) - zeros;
          graph.requireMemory(
              LowEigenpairs.bytes(graph.vertices(), others),
              Text.format("find %d eigenvectors of %,d vertices", k, graph.vertices()),
              "Ask for a smaller --k");
          CertifiedEdges sample =
              new SparsifierSearch(graph, true, request.seed()).withEpsilon(epsilon);
          List<Mode> modes = new ArrayList<>(indicators(graph.components().labels(), zeros));
          double level = 0;
          if (others > 0) {
            try {
              modes.addAll(
                  LowEigenpairs.find(
                      sample.edges(),
                      Loops.vector(graph.vertices(), vertex -> 1),
                      others,
                      request.seed()));
            } catch (AccuracyException e) {
              // The eigenvalues span too many orders of magnitude for relative accuracy. Settle for
              // absolute accuracy, by a shift.
              level = LowEigenpairs.roundingLevel(sample.edges());
              modes =
                  roundedToZero(
                      LowEigenpairs.findShifted(sample.edges(), zeros + others, request.seed()),
                      level,
                      graph,
                      request.log());
            }
          } else if (zeros > 1) {
            request
                .log()
                .warn(
                    Text.format(
                        "The graph has %,d components, and each has the eigenvalue 0. Ask for a larger --k, or take the largest component.",
                        graph.components().count()));
          }
          return new Eigenpairs(request, graph, sample, modes, level);
        });
  }

  private static List<Mode> roundedToZero(
      List<Mode> modes, double level, Graph graph, CallLog log) {
    long low = modes.stream().filter(mode -> mode.value() <= level).count();
    if (low > graph.components().count()) {
      log.warn(
          Text.format(
              "The lowest %,d eigenvalues are at rounding level, below %.1e, and are given as 0. The graph all but falls into that many parts.",
              low, level));
    }
    return modes.stream()
        .map(mode -> mode.value() <= level ? new Mode(0, mode.vector()) : mode)
        .toList();
  }

  private static List<Mode> indicators(int[] labels, int count) {
    return IntStream.range(0, count)
        .mapToObj(
            component -> {
              double entry =
                  1
                      / Math.sqrt(
                          (double)
                              Arrays.stream(labels).filter(label -> label == component).count());
              return new Mode(
                  0,
                  Arrays.stream(labels)
                      .mapToDouble(label -> label == component ? entry : 0)
                      .toArray());
            })
        .toList();
  }
}
