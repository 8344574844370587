package dev.fulcrum.internal.laplacian;

/** The Laplacian L = BᵀWB of a graph, wherever its edges are. */
public interface Laplacian {
  /** The most vectors that {@link #randomCurrents} makes at once. */
  int MOST_PROBES = Long.SIZE;

  int vertices();

  /** LX. */
  VertexVectors times(VertexVectors potentials);

  /** BᵀW^½S, for random signs S that depend only on the seed and on each edge's ends. */
  VertexVectors randomCurrents(int count, long seed);
}
