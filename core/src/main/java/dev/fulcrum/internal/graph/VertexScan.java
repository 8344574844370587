package dev.fulcrum.internal.graph;

import dev.fulcrum.internal.Hashes;
import dev.fulcrum.internal.rows.Fold;
import dev.fulcrum.internal.rows.InputRow;
import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** What the first pass over an edge list finds: its vertices, and what kinds of rows it has. */
final class VertexScan implements Serializable {
  private static final long serialVersionUID = 1;

  final Vertices vertices;

  /** The rows that join two vertices with a weight, and the others. */
  long links;

  long selfLoops;
  long zeros;

  /** Those of the zeros whose weights were only too small, and the range of the others. */
  long tiny;

  double least = Double.POSITIVE_INFINITY;
  double greatest;

  /** A sum of hashes in which each link cancels its mirror image. */
  private long asymmetry;

  VertexScan(DataType idType) {
    vertices = Vertices.empty(idType);
  }

  /** Whether every link is also listed the other way, with the same weight. */
  boolean isMirrored() {
    return asymmetry == 0;
  }

  /** The pass over edges or, without a checker, over bare ids. */
  record VertexPass(DataType idType, EdgeSource.@Nullable Checker checker)
      implements Fold<InputRow, VertexScan> {
    @Override
    public VertexScan reduce(Iterator<InputRow> rows) {
      VertexScan census = new VertexScan(idType);
      while (rows.hasNext()) {
        InputRow row = rows.next();
        if (checker == null) {
          census.vertices.add(row, 0);
        } else {
          census.tiny += checker.isTiny(row) ? 1 : 0;
          census.add(
              checker.weight(row),
              census.vertices.add(row, EdgeSource.SRC),
              census.vertices.add(row, EdgeSource.DST));
        }
        census.vertices.requireWithinLimit();
      }
      return census;
    }

    @Override
    public VertexScan merge(VertexScan earlier, VertexScan later) {
      earlier.vertices.addAll(later.vertices);
      earlier.vertices.requireWithinLimit();
      earlier.links += later.links;
      earlier.selfLoops += later.selfLoops;
      earlier.zeros += later.zeros;
      earlier.tiny += later.tiny;
      earlier.least = Math.min(earlier.least, later.least);
      earlier.greatest = Math.max(earlier.greatest, later.greatest);
      earlier.asymmetry += later.asymmetry;
      return earlier;
    }
  }

  private void add(double weight, long from, long to) {
    if (from == to) {
      selfLoops++;
    } else if (weight == 0) {
      zeros++;
    } else {
      links++;
      least = Math.min(least, weight);
      greatest = Math.max(greatest, weight);
      long bits = Double.doubleToLongBits(weight);
      asymmetry += Hashes.of(Hashes.of(bits, from), to) - Hashes.of(Hashes.of(bits, to), from);
    }
  }
}
