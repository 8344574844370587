package dev.fulcrum.internal.graph;

import dev.fulcrum.Certificate;
import dev.fulcrum.internal.laplacian.Edges;
import dev.fulcrum.internal.sampling.PoolSearch;

/**
 * A sparsifier on the driver.
 *
 * @param isBalanced whether its weights were rescaled to restore the degrees
 */
public record CertifiedEdges(Edges edges, Certificate certificate, boolean isBalanced)
    implements PoolSearch.Certified {
  static CertifiedEdges whole(Edges edges) {
    return new CertifiedEdges(edges, new Certificate(1, 1, Certificate.Kind.EXACT), false);
  }
}
