package dev.fulcrum.internal.fitting;

import dev.fulcrum.internal.linalg.Cores;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.RowBlock;
import dev.fulcrum.internal.rows.RowSource;
import dev.fulcrum.internal.sampling.BernoulliDraw;
import dev.fulcrum.internal.sampling.KeyedRandom;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Draws the long rows of a table with heavy tails. Those rows make most of a likelihood's {@link
 * HigherTerms}, and a {@link Pilot} has too few of them. Together with the pilot's other rows, they
 * stand for the table far better.
 *
 * <p>The fold's value is what it drew, unless the pilot foretold far too few.
 *
 * @param least the squared norm from which a row is heavy
 * @param rate the pilot's share of the table's rows
 */
record HeavyRows(double least, double rate) implements Fold<RowBlock, HeavyRows.HeavyDraw> {
  /** A heavy row has this many times the mean squared norm. */
  private static final double HEAVY = 2;

  /** Tails are heavy if such rows have this share of the sum of the cubed norms. */
  private static final double HEAVY_SHARE = 0.6;

  private static final int SPARE_ROWS = 1_000;
  private static final KeyedRandom RANDOM = KeyedRandom.of(0, -2);

  /** The rows that were drawn from so many. */
  static final class HeavyDraw implements Serializable {
    private static final long serialVersionUID = 1;

    private final List<RowBlock> blocks = new ArrayList<>();
    private long seen;
    private long drawn;
    private boolean hasGivenUp;
  }

  /** A draw that suits the table of a pilot. It takes nothing if the tails are light. */
  static HeavyRows of(Pilot pilot, long tableRows) {
    double[] squares =
        pilot.blocks().stream()
            .flatMapToDouble(block -> Arrays.stream(block.matrix().rowSquares()))
            .toArray();
    double least = HEAVY * Arrays.stream(squares).average().orElseThrow();
    double all = Arrays.stream(squares).map(HeavyRows::cubedNorm).sum();
    double heavy =
        Arrays.stream(squares).filter(square -> square > least).map(HeavyRows::cubedNorm).sum();
    // The pilot's rows are weighted by the inverse of this.
    double rate = squares.length / (double) tableRows;
    return new HeavyRows(heavy > HEAVY_SHARE * all ? least * rate : Double.POSITIVE_INFINITY, rate);
  }

  /** The pilot, with the drawn rows in place of its own heavy ones. */
  RowSource sample(Pilot pilot, HeavyDraw draw) {
    if (draw.blocks.isEmpty()) {
      return pilot.rows();
    }
    List<RowBlock> blocks = new ArrayList<>(Cores.map(pilot.blocks(), this::lightRows));
    blocks.addAll(draw.blocks);
    return RowSource.inParts(blocks, Pilot.PARTS);
  }

  @Override
  public HeavyDraw reduce(Iterator<RowBlock> blocks) {
    HeavyDraw draw = new HeavyDraw();
    BernoulliDraw<RowBlock> chances = new BernoulliDraw<>(this::scores, 2 * rate, RANDOM);
    while (Double.isFinite(least) && blocks.hasNext()) {
      RowBlock block = blocks.next();
      RowBlock drawn = chances.apply(block);
      draw.seen += block.size();
      draw.drawn += drawn.size();
      if (drawn.size() > 0) {
        draw.blocks.add(drawn);
      }
    }
    return draw;
  }

  @Override
  public HeavyDraw merge(HeavyDraw earlier, HeavyDraw later) {
    earlier.seen += later.seen;
    earlier.drawn += later.drawn;
    earlier.blocks.addAll(later.blocks);
    earlier.hasGivenUp |=
        later.hasGivenUp || (double) earlier.drawn > rate * (double) earlier.seen + SPARE_ROWS;
    if (earlier.hasGivenUp) {
      earlier.blocks.clear();
    }
    return earlier;
  }

  private double[] scores(RowBlock block) {
    double[] squares = block.matrix().rowSquares();
    return Loops.vector(
        squares.length, i -> squares[i] > least ? cubedNorm(squares[i] / least) : 0);
  }

  private RowBlock lightRows(RowBlock block) {
    double[] squares = block.matrix().rowSquares();
    return block.subset(
        IntStream.range(0, squares.length).filter(i -> squares[i] * rate <= least).toArray());
  }

  private static double cubedNorm(double square) {
    return square * Math.sqrt(square);
  }
}
