package dev.fulcrum.internal.graph;

import java.io.Serializable;

/**
 * Which weights a graph takes as they are.
 *
 * @param least below this, a weight is too small to matter and is taken as 0
 * @param mayBeInfinite whether a weight above the greatest is taken as {@link #INFINITE}, and not
 *     refused
 */
public record WeightRange(double least, boolean mayBeInfinite) implements Serializable {
  static final double GREATEST = 1e100;

  /** Stands for an infinite capacity. No sum of finite ones reaches it. */
  static final double INFINITE = 1e120;

  /** Over more orders of magnitude than this, a solve may drown in rounding. */
  static final double SOLVABLE = 1e20;

  public static final WeightRange USUAL = new WeightRange(1e-100, false);

  /** For a maximum flow or a least cut. */
  public static final WeightRange CAPACITIES = new WeightRange(1e-100, true);
}
