package dev.fulcrum.internal.sums;

import dev.fulcrum.Directions;
import dev.fulcrum.internal.graph.EdgeColumns;
import dev.fulcrum.internal.graph.EdgeSampler;
import dev.fulcrum.internal.graph.Graph;
import dev.fulcrum.internal.graph.GraphRequest;
import dev.fulcrum.internal.laplacian.ResistanceEmbedding;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Blocks;
import dev.fulcrum.internal.rows.Broadcasts;
import dev.fulcrum.internal.sampling.KeyedRandom;
import dev.fulcrum.internal.sampling.Scorer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * Scores hyperedges through a graph in which each is a star. A hyperedge's weight is first shared
 * equally among its star's edges, and is then moved, round by round, in proportion to their
 * leverage. Its score is its weight times the largest resistance in its star. (After Jambulapati,
 * Liu and Sidford, "Chaining, group leverage score overestimates, and fast spectral hypergraph
 * sparsification", 2023.)
 *
 * <p>No share is stored. Each is a function of the hyperedge and of the earlier rounds' embeddings.
 */
record StarExpansion(List<Broadcast<ResistanceEmbedding>> rounds) implements Scorer<Terms<int[]>> {
  private static final int ROUNDS = 3;

  /** Each round is a graph of its own, sampled and solved as any other. */
  static StarExpansion of(
      SparkSession spark,
      Blocks<Terms<int[]>> hyperedges,
      int vertices,
      long seed,
      Broadcasts broadcasts) {
    StarExpansion stars = new StarExpansion(List.of());
    for (int round = 0; round < ROUNDS; round++) {
      Dataset<Row> edges =
          spark.createDataFrame(
              hyperedges.rdd().flatMap(stars::edges),
              StructType.fromDDL("src long, dst long, weight double"));
      try (Graph graph =
          new GraphRequest(
                  edges,
                  new EdgeColumns(null, null, null, true),
                  spark.range(vertices).toDF(),
                  Directions.SUM,
                  seed + round)
              .open()) {
        stars =
            new StarExpansion(
                Stream.concat(
                        stars.rounds.stream(),
                        Stream.of(
                            broadcasts.send(
                                new EdgeSampler(graph, seed + round).pool().embedding())))
                    .toList());
      }
    }
    return stars;
  }

  /** The passes that {@link #of} makes. */
  static int passes() {
    return 2 * ROUNDS;
  }

  @Override
  public double[] scores(Terms<int[]> block) {
    ResistanceEmbedding last = rounds.get(rounds.size() - 1).value();
    return Loops.vector(
        block.size(),
        e -> {
          int centre = centre(block, e);
          return block.weight(e)
              * Arrays.stream(block.term(e))
                  .mapToDouble(vertex -> last.resistance(centre, vertex))
                  .max()
                  .orElse(0);
        });
  }

  private Iterator<Row> edges(Terms<int[]> block) {
    List<Row> edges = new ArrayList<>();
    for (int e = 0; e < block.size(); e++) {
      int centre = centre(block, e);
      int[] others = Arrays.stream(block.term(e)).filter(vertex -> vertex != centre).toArray();
      double[] shares = Loops.vector(others.length, k -> 1.0 / others.length);
      for (Broadcast<ResistanceEmbedding> round : rounds) {
        Arrays.setAll(
            shares,
            k -> shares[k] * (round.value().resistance(centre, others[k]) + Double.MIN_NORMAL));
        double sum = Arrays.stream(shares).sum();
        // Every edge keeps a small share, so that the star stays connected.
        Arrays.setAll(shares, k -> 0.999 * shares[k] / sum + 0.001 / shares.length);
      }
      for (int k = 0; k < others.length; k++) {
        edges.add(
            RowFactory.create(
                (long) centre, (long) others[k], Math.max(1e-100, block.weight(e) * shares[k])));
      }
    }
    return edges.iterator();
  }

  private static int centre(Terms<int[]> block, int e) {
    return block.term(e)[(int) (KeyedRandom.of(0, 0).uniform(block.id(e)) * block.term(e).length)];
  }
}
