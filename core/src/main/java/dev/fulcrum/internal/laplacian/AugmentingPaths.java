package dev.fulcrum.internal.laplacian;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finishes a nearly maximum flow along shortest augmenting paths (Edmonds and Karp, 1972), as far
 * as a fixed amount of work goes. A small graph so gets its exact maximum.
 */
final class AugmentingPaths {
  private static final long EDGE_VISITS = 20_000_000;

  /** Spare capacity below this share of the flow is rounding. */
  private static final double ROUNDING = 1e-13;

  private AugmentingPaths() {}

  static MaxFlow finish(Edges edges, int source, int sink, MaxFlow start) {
    // Arc 2e runs along edge e, and arc 2e + 1 against it. Each vertex has a linked list of its
    // own.
    int[] firstArc = new int[edges.vertices];
    int[] nextArc = new int[2 * edges.size()];
    Arrays.fill(firstArc, -1);
    for (int arc = 0; arc < nextArc.length; arc++) {
      nextArc[arc] = firstArc[tail(edges, arc)];
      firstArc[tail(edges, arc)] = arc;
    }
    double[] flows = start.flows().clone();
    IntToDoubleFunction spare =
        arc -> edges.weights[arc / 2] + (arc % 2 == 0 ? -flows[arc / 2] : flows[arc / 2]);
    double value = start.value();
    int[] arrivals = new int[edges.vertices];
    int[] queue = new int[edges.vertices];
    for (long visits = 0; visits < EDGE_VISITS; visits += (long) nextArc.length + edges.vertices) {
      boolean[] isBeyond = ExactCuts.sides(edges.vertices, vertex -> vertex != source);
      queue[0] = source;
      for (int done = 0, queued = 1; done < queued && isBeyond[sink]; done++) {
        for (int arc = firstArc[queue[done]]; arc >= 0; arc = nextArc[arc]) {
          int head = tail(edges, arc ^ 1);
          if (isBeyond[head] && spare.applyAsDouble(arc) > ROUNDING * value) {
            isBeyond[head] = false;
            arrivals[head] = arc;
            queue[queued++] = head;
          }
        }
      }
      if (isBeyond[sink]) {
        double cut = Math.min(start.cut(), edges.cut(isBeyond));
        return new MaxFlow(flows, Math.min(value, cut), cut);
      }
      int[] path =
          IntStream.iterate(
                  sink, vertex -> vertex != source, vertex -> tail(edges, arrivals[vertex]))
              .map(vertex -> arrivals[vertex])
              .toArray();
      double more = Arrays.stream(path).mapToDouble(spare).min().orElseThrow();
      for (int arc : path) {
        double capacity = edges.weights[arc / 2];
        flows[arc / 2] =
            Math.max(-capacity, Math.min(capacity, flows[arc / 2] + (arc % 2 == 0 ? more : -more)));
      }
      value += more;
    }
    return new MaxFlow(flows, Math.min(value, start.cut()), start.cut());
  }

  private static int tail(Edges edges, int arc) {
    return arc % 2 == 0 ? edges.from[arc / 2] : edges.to[arc / 2];
  }
}
