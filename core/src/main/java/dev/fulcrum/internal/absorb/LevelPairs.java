package dev.fulcrum.internal.absorb;

import dev.fulcrum.internal.LongIndex;
import dev.fulcrum.internal.laplacian.Edges;
import dev.fulcrum.internal.rows.Fold;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Optional;
import java.util.stream.IntStream;

/** The edges of a {@link LevelGraph}, with repeats added up, if so few are distinct. */
final class LevelPairs implements Serializable {
  private static final long serialVersionUID = 1;

  /** A key and a weight, in tables that are up to half empty. */
  private static final long BYTES_PER_PAIR = 48;

  private final int most;
  private LongIndex pairs = new LongIndex();
  private double[] weights = new double[16];
  private boolean areTooMany;

  private LevelPairs(int most) {
    this.most = most;
  }

  /** Makes one pass, which each task leaves as soon as it has seen too many pairs. */
  static Optional<Edges> of(Panel panel, WorkingRows working, LevelGraph graph, int most) {
    int levels = panel.factors.size();
    LevelPairs all =
        panel.fold("merging the levels' graph", new PairPass(graph, working, levels, most));
    int count = all.pairs.size();
    return all.areTooMany
        ? Optional.empty()
        : Optional.of(
            new Edges(
                levels,
                IntStream.range(0, count)
                    .map(k -> (int) (all.pairs.value(k) >> Integer.SIZE))
                    .toArray(),
                IntStream.range(0, count).map(k -> (int) all.pairs.value(k)).toArray(),
                Arrays.copyOf(all.weights, count)));
  }

  /** In a loop of their own, the waits for the scattered look-ups overlap. */
  private void addAll(long[] keys, double[] added, int count) {
    for (int k = 0; k < count && !areTooMany; k++) {
      int place = pairs.add(keys[k]);
      weights = place < weights.length ? weights : Arrays.copyOf(weights, 2 * place);
      weights[place] += added[k];
      if (place == most) {
        giveUp();
      }
    }
  }

  private void giveUp() {
    areTooMany = true;
    pairs = new LongIndex();
    weights = new double[0];
  }

  private record PairPass(LevelGraph graph, WorkingRows working, int levels, int most)
      implements Fold<PanelPart, LevelPairs> {
    @Override
    public LevelPairs reduce(Iterator<PanelPart> parts) {
      LevelPairs found = new LevelPairs(most);
      while (!found.areTooMany && parts.hasNext()) {
        PanelPart part = parts.next();
        // A part has no more edges than rows.
        long[] keys = new long[part.size()];
        double[] weights = new double[part.size()];
        int[] count = {0};
        graph.forEachEdge(
            part,
            working.of(part).weights(),
            levels,
            (u, v, weight) -> {
              if (weight > 0) {
                keys[count[0]] = (long) Math.min(u, v) << Integer.SIZE | Math.max(u, v);
                weights[count[0]++] = weight;
              }
            });
        found.addAll(keys, weights, count[0]);
      }
      return found;
    }

    @Override
    public LevelPairs merge(LevelPairs earlier, LevelPairs later) {
      if (later.areTooMany) {
        return later;
      }
      earlier.addAll(later.pairs.values(), later.weights, later.pairs.size());
      return earlier;
    }

    @Override
    public long fixedBytes() {
      return BYTES_PER_PAIR * most;
    }
  }
}
