package dev.fulcrum.benchmarks;

import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.laplacian.Edges;
import dev.fulcrum.internal.laplacian.LaplacianSolver;
import dev.fulcrum.internal.laplacian.VertexVectors;
import dev.fulcrum.internal.linalg.Loops;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;

/** Factoring a Laplacian of a million edges and solving once to 1e-8, beside PyPI's approx-chol. */
record SolverBenchmark(Family family) implements DataSet {
  private static final int EDGES = 1_000_000;

  enum Family {
    GRID,
    WEIGHTED,
    EXPANDER
  }

  static List<Benchmark> all() {
    return Arrays.stream(Family.values())
        .map(SolverBenchmark::new)
        .map(
            data ->
                new Benchmark(
                    data.name(),
                    data,
                    "4g",
                    "relative residual",
                    (answer, last) -> String.format(Locale.US, "%.0e", answer[0]),
                    List.of(
                        Contender.python("approx-chol with CG", "approx_chol_cg.py"),
                        new Contender("Fulcrum", List::of, (spark, path) -> solve(path), true))))
        .toList();
  }

  @Override
  public String name() {
    return "solver-" + Text.name(family);
  }

  @Override
  public String description() {
    return switch (family) {
      case GRID -> "a square grid of a million edges";
      case WEIGHTED -> "a cubic grid of a million edges, with weights from 1e-6 to 1e6";
      case EXPANDER -> "a random graph of a million edges and mean degree 10";
    };
  }

  @Override
  public void generate(SparkSession spark) {
    write(warmUpPath(), EDGES / 2);
    write(path(), EDGES);
    Doubles.write(path(), "_SUCCESS", new double[0]);
  }

  private void write(String folder, int size) {
    SplittableRandom random = new SplittableRandom(1);
    int dimensions = family == Family.GRID ? 2 : family == Family.WEIGHTED ? 3 : 5;
    int side = (int) Math.ceil(Math.pow((double) size / dimensions, 1.0 / dimensions));
    int vertices = family == Family.EXPANDER ? size / dimensions : (int) Math.pow(side, dimensions);
    DoubleStream.Builder triples = DoubleStream.builder();
    for (int u = 0; u < vertices; u++) {
      for (int k = 0, step = 1; k < dimensions; k++, step *= side) {
        if (family == Family.EXPANDER) {
          triples.add(u).add((u + 1 + random.nextInt(vertices - 1)) % vertices).add(1);
        } else if (u / step % side + 1 < side) {
          triples
              .add(u)
              .add(u + step)
              .add(family == Family.GRID ? 1 : Math.pow(10, random.nextDouble(-6, 6)));
        }
      }
    }
    double[] edges = triples.build().toArray();
    Doubles.write(folder, "edges", edges);
    Doubles.write(
        folder,
        "currents",
        edges(edges, vertices)
            .times(VertexVectors.of(List.of(random.doubles(vertices, -1, 1).toArray())))
            .vector(0));
  }

  private static double[] solve(String folder) {
    double[] currents = Doubles.read(folder, "currents");
    Edges edges = edges(Doubles.read(folder, "edges"), currents.length);
    long start = System.nanoTime();
    VertexVectors potentials =
        new LaplacianSolver(edges, 1).solve(edges, VertexVectors.of(List.of(currents)), 1e-8);
    double seconds = (System.nanoTime() - start) / 1e9;
    double[] residual = edges.times(potentials).vector(0);
    Loops.addScaled(-1, currents, residual);
    return new double[] {seconds, Loops.norm(residual) / Loops.norm(currents)};
  }

  private static Edges edges(double[] triples, int vertices) {
    int size = triples.length / 3;
    return new Edges(
        vertices,
        IntStream.range(0, size).map(k -> (int) triples[3 * k]).toArray(),
        IntStream.range(0, size).map(k -> (int) triples[3 * k + 1]).toArray(),
        IntStream.range(0, size).mapToDouble(k -> triples[3 * k + 2]).toArray());
  }
}
