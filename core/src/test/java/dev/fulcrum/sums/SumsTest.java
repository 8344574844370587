package dev.fulcrum.sums;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fulcrum.Certificate;
import dev.fulcrum.InvalidInputException;
import dev.fulcrum.testing.Dense;
import dev.fulcrum.testing.LocalSpark;
import dev.fulcrum.testing.Tables;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntBinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(LocalSpark.class)
class SumsTest {
  private static final int VERTICES = 14;

  /**
   * Hyperedges as bit masks, with vertices of very unequal degrees. One alone has the last vertex.
   */
  private static int[] masks(long seed) {
    Random random = new Random(seed);
    int[] masks =
        IntStream.generate(
                () ->
                    IntStream.generate(() -> (int) (13 * Math.pow(random.nextDouble(), 3)))
                        .distinct()
                        .limit(2 + random.nextInt(4))
                        .map(vertex -> 1 << vertex)
                        .sum())
            .limit(20_000)
            .toArray();
    masks[12_345] = (1 << 13) | 1;
    return masks;
  }

  /**
   * The worst relative error over all cuts, of terms that are a function of how many of their
   * vertices are inside, and of their size.
   */
  private static double worstCut(int[] masks, Map<Long, Double> kept, IntBinaryOperator term) {
    Map<Integer, double[]> weights = new HashMap<>();
    Arrays.stream(masks)
        .forEach(mask -> weights.computeIfAbsent(mask, unused -> new double[2])[0]++);
    kept.forEach((position, weight) -> weights.get(masks[position.intValue()])[1] += weight);
    double[] whole = new double[1 << (VERTICES - 1)];
    double[] sampled = new double[whole.length];
    weights.forEach(
        (mask, own) -> {
          int size = Integer.bitCount(mask);
          int[] values =
              IntStream.rangeClosed(0, size).map(inside -> term.applyAsInt(inside, size)).toArray();
          for (int cut = 1; cut < whole.length; cut++) {
            int value = values[Integer.bitCount(mask & cut)];
            whole[cut] += own[0] * value;
            sampled[cut] += own[1] * value;
          }
        });
    return IntStream.range(1, whole.length)
        .mapToDouble(cut -> Math.abs(sampled[cut] / whole[cut] - 1))
        .max()
        .orElseThrow();
  }

  private static HypergraphSparsifier hypergraph(int[] masks, int partitions) {
    return HypergraphSparsifier.of(
        Tables.frame(
            StructType.fromDDL("members array<int>"),
            Arrays.stream(masks)
                .mapToObj(
                    mask ->
                        RowFactory.create(
                            (Object) BitSet.valueOf(new long[] {mask}).stream().boxed().toArray()))
                .toList(),
            partitions));
  }

  @Test
  void aFifthOfTheHyperedgesKeepsEveryCut() {
    int[] masks = masks(1);
    HypergraphSparsifier.Result sparse = hypergraph(masks, 3).edges(4_000).run();
    Map<Long, Double> kept = Tables.bySourceRow(sparse.hyperedges());
    double worst = worstCut(masks, kept, (inside, size) -> inside > 0 && inside < size ? 1 : 0);
    assertThat(kept).hasSize(4_000).containsEntry(12_345L, 1.0);
    assertThat(worst).isLessThan(0.2).isLessThan(1.5 * sparse.certificate().epsilon());
    assertThat(Tables.bySourceRow(hypergraph(masks, 1).edges(4_000).run().hyperedges()))
        .containsOnlyKeys(kept.keySet());
  }

  /** The smaller part of a hyperedge. */
  private record Split(int mask) implements Submodular {
    @Override
    public double at(BitSet set) {
      int inside = Integer.bitCount(mask & (int) set.toLongArray()[0]);
      return Math.min(inside, Integer.bitCount(mask) - inside);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aFifthOfTheSubmodularTermsKeepsEveryCut(int power) {
    int[] masks = masks(power);
    SumSparsifier<Split> call =
        SumSparsifier.ofSubmodular(
                LocalSpark.context()
                    .parallelize(Arrays.stream(masks).mapToObj(Split::new).toList(), 3),
                VERTICES)
            .terms(4_000)
            .seed(power);
    Map<Long, Double> kept =
        (power == 2 ? call.squared() : call)
            .run().terms().stream()
                .collect(
                    Collectors.toMap(SparseSum.Weighted::position, SparseSum.Weighted::weight));
    assertThat(kept).hasSize(4_000).containsEntry(12_345L, 1.0);
    assertThat(
            worstCut(
                masks,
                kept,
                (inside, size) -> (int) Math.pow(Math.min(inside, size - inside), power)))
        .isLessThan(0.2);
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record Form(double[] row) implements Seminorm {
    @Override
    public double at(double[] x) {
      return Math.abs(Dense.dot(x, row));
    }
  }

  @Test
  void squaresOfLinearFormsComeOutAsASketchWould() {
    for (int seed = 0; seed < 6; seed++) {
      // One row alone breaks a relation among badly scaled columns.
      double[][] rows =
          Arrays.stream(Tables.heavyTailed(40_000, 5, seed))
              .map(
                  row ->
                      new double[] {
                        1e8 * row[0],
                        row[1],
                        row[2],
                        row[3],
                        row[3] + 1e-3 * row[4],
                        row[1] + row[2]
                      })
              .toArray(double[][]::new);
      rows[777][5] += 1;
      SparseSum<Form> sparse =
          SumSparsifier.ofNorms(
                  LocalSpark.context().parallelize(Arrays.stream(rows).map(Form::new).toList(), 2),
                  6)
              .squared()
              .epsilon(0.2)
              .seed(seed)
              .run();
      Certificate truth =
          Dense.distortion(
              Dense.basis(rows),
              sparse.terms().stream()
                  .collect(
                      Collectors.toMap(SparseSum.Weighted::position, SparseSum.Weighted::weight)));
      assertThat(sparse.terms()).hasSizeLessThan(2_000);

      assertThat(truth.epsilon())
          .isBetween(sparse.certificate().epsilon(), 1.02 * sparse.certificate().epsilon());
      assertThat(sparse.certificate().epsilon()).isLessThanOrEqualTo(0.2);
    }
  }

  @Test
  void refusesATermThatIsNoNorm() {
    assertThatThrownBy(
            () ->
                SumSparsifier.<Seminorm>ofNorms(
                        LocalSpark.context().parallelize(List.of(x -> x[0])), 2)
                    .run())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("term 0");
  }
}
