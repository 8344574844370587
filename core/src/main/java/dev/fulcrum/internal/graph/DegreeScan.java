package dev.fulcrum.internal.graph;

import dev.fulcrum.internal.laplacian.Components;
import dev.fulcrum.internal.linalg.Loops;
import dev.fulcrum.internal.rows.Fold;
import java.io.Serializable;
import java.util.Iterator;

/**
 * What one pass over the merged edges finds: their number, the weighted degrees and the components.
 */
final class DegreeScan implements Serializable {
  private static final long serialVersionUID = 1;

  final double[] degrees;
  final Components components;
  long edges;

  private DegreeScan(int vertices) {
    degrees = new double[vertices];
    components = new Components(vertices);
  }

  record DegreePass(int vertices) implements Fold<EdgeBlock, DegreeScan> {
    @Override
    public DegreeScan reduce(Iterator<EdgeBlock> blocks) {
      DegreeScan shape = new DegreeScan(vertices);
      blocks.forEachRemaining(
          block -> {
            shape.edges += block.size();
            block.edges().addDegrees(shape.degrees);
            shape.components.join(block.edges());
          });
      return shape;
    }

    @Override
    public DegreeScan merge(DegreeScan earlier, DegreeScan later) {
      earlier.edges += later.edges;
      Loops.addScaled(1, later.degrees, earlier.degrees);
      earlier.components.join(later.components);
      return earlier;
    }

    @Override
    public long fixedBytes() {
      return (long) (Double.BYTES + Integer.BYTES) * vertices;
    }
  }
}
