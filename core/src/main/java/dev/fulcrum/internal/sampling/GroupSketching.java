package dev.fulcrum.internal.sampling;

import static java.util.Objects.requireNonNull;

import dev.fulcrum.internal.Memory;
import dev.fulcrum.internal.Ranges;
import dev.fulcrum.internal.linalg.Blas;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.solve.Factor;
import dev.fulcrum.internal.solve.LeverageForm;
import dev.fulcrum.internal.table.GroupKeys;
import dev.fulcrum.internal.table.Sample;
import dev.fulcrum.internal.table.Table;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;

/**
 * Draws whole groups of rows, each by the sum of its rows' leverage. The groups are summed and
 * drawn on the executors, and a last pass brings the rows of those that were drawn.
 */
public final class GroupSketching {
  private final Table table;
  private final GroupKeys keys;
  private final Factor whole;
  private final long seed;

  /** A pool of groups, in the order of their keys. */
  private final class Groups {
    final long[] ids;
    final double[] sizes;
    final Priorities priorities;

    Groups(List<Tuple2<Long, double[]>> drawn, double oversampling, KeyedRandom random) {
      List<Tuple2<Long, double[]>> sorted =
          drawn.stream().sorted(Comparator.comparingLong(Tuple2::_1)).toList();
      double[] scores = sorted.stream().mapToDouble(group -> group._2()[0]).toArray();
      long[] own = sorted.stream().mapToLong(Tuple2::_1).toArray();
      ids = own;
      sizes = sorted.stream().mapToDouble(group -> group._2()[1]).toArray();
      priorities =
          new Priorities(
              g -> random.uniform(own[g]),
              Arrays.stream(scores).map(score -> Math.min(1, oversampling * score)).toArray(),
              scores,
              Double.POSITIVE_INFINITY);
    }

    /** How many of the first groups have no more than this many rows. */
    int fitting(double rows) {
      int count = 0;
      for (double left = rows;
          count < ids.length && left >= sizes[priorities.order()[count]];
          count++) {
        left -= sizes[priorities.order()[count]];
      }
      return count;
    }

    /** Fetches the first groups' rows, and returns the sketch of any number of those groups. */
    IntFunction<Sketch> fetch(int count) {
      Map<Long, Integer> ranks =
          IntStream.range(0, count)
              .boxed()
              .collect(Collectors.toMap(rank -> ids[priorities.order()[rank]], rank -> rank));
      Sketching.requireMemory(
          table, Arrays.stream(priorities.order(), 0, count).mapToDouble(g -> sizes[g]).sum());
      GroupKeys key = keys;
      Draw<RowBlock> draw =
          new Draw<>(
              block ->
                  IntStream.range(0, block.size())
                      .mapToDouble(i -> ranks.containsKey(key.of(block, i)) ? 1 : 0)
                      .toArray(),
              1,
              KeyedRandom.of(seed, 0));
      List<Harvest.Drawn> rows =
          table
              .blocksWithRecords()
              .fold("collecting the groups' rows", new Harvest.Pass(draw, 0, null, 0))
              .inOrder();
      Sample sample = Harvest.sample(table, rows);
      int[] rankOf =
          rows.stream()
              .mapToInt(row -> requireNonNull(ranks.get(key.of(row.record, row.id))))
              .toArray();
      return kept -> {
        int[] positions = IntStream.range(0, rankOf.length).filter(i -> rankOf[i] < kept).toArray();
        return Sketch.certified(
            sample,
            positions,
            Arrays.stream(positions)
                .mapToDouble(i -> 1 / priorities.probability(priorities.order()[rankOf[i]], kept))
                .toArray(),
            whole);
      };
    }
  }

  /** Factors the table. */
  public GroupSketching(Table table, String column, long seed) {
    this.table = table;
    this.keys = table.keys("--group-by", column);
    this.whole = RowLeverage.factorOfAll(table, table.blocks());
    this.seed = seed;
  }

  public Sketch draw(SketchSize size) {
    JavaPairRDD<Long, double[]> sums = sums();
    int rank = Math.max(1, whole.rank());
    double oversampling =
        Math.max(
            Refinement.OVERSAMPLING,
            size.rows() > 0
                ? 2.0 * size.rows() / rank
                : 3 * Math.log(2.0 * rank) / Math.pow(size.epsilon(), 2));
    for (int round = 0; ; round++, oversampling *= 4) {
      double rate = oversampling;
      KeyedRandom random = KeyedRandom.of(seed, round);
      Memory.require(
          200 * Math.min((double) table.rows(), rate * rank),
          "hold a sample of the groups",
          "Ask for a larger --epsilon or fewer --rows");
      List<Tuple2<Long, double[]>> drawn =
          table
              .passes()
              .run(
                  "sampling the groups",
                  () ->
                      sums.filter(group -> random.uniform(group._1()) < rate * group._2()[0])
                          .collect());
      boolean isComplete =
          table
              .passes()
              .run(
                  "sampling the groups",
                  () ->
                      sums.filter(group -> group._2()[0] > 0 && rate * group._2()[0] < 1)
                          .isEmpty());
      Groups groups = new Groups(drawn, rate, random);
      if (size.rows() > 0) {
        int count = groups.fitting(size.rows());
        if (count < groups.ids.length || isComplete) {
          Ranges.require(
              count > 0 || groups.ids.length == 0,
              "--rows",
              size.rows(),
              "that holds many whole groups");
          return groups.fetch(count).apply(count);
        }
        continue;
      }
      IntFunction<Sketch> sketches = groups.fetch(groups.ids.length);
      int count = groups.ids.length;
      Sketch found =
          new SizeSearch(Sketching.target(size.epsilon(), whole), Sketching.SIZE_TOLERANCE)
              .run(1, count, count / 2.0, sketches, Sketch::certificate);
      if (found != null) {
        return found;
      }
      if (isComplete) {
        throw Sketching.unreachable(size.epsilon(), sketches.apply(count));
      }
    }
  }

  /** Each group's leverage and rows. Spark keeps the shuffle for the rounds after the first. */
  private JavaPairRDD<Long, double[]> sums() {
    LeverageForm form = LeverageForm.ofAllRows(whole, RowLeverage.PROBES, seed);
    GroupKeys key = keys;
    table.passes().countPass();
    return table
        .blocksWithRecords()
        .rdd()
        .flatMapToPair(
            block -> {
              Blas.useOneCore();
              double[] scores = form.scores(block.matrix());
              return IntStream.range(0, block.size())
                  .mapToObj(i -> new Tuple2<>(key.of(block, i), new double[] {scores[i], 1}))
                  .toList()
                  .iterator();
            })
        .reduceByKey((first, second) -> new double[] {first[0] + second[0], first[1] + second[1]});
  }
}
