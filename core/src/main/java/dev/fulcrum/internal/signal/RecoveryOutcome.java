package dev.fulcrum.internal.signal;

import java.util.List;

/**
 * Where an algorithm ended.
 *
 * @param settled whether it stopped by its own rule, and not at the limit on iterations
 * @param fits whether the residual is as small as the goal asks
 * @param history the residual after each iteration, as a share of ‖b‖
 */
@SuppressWarnings("ArrayRecordComponent")
public record RecoveryOutcome(
    double[] x, double residual, boolean settled, boolean fits, List<Double> history) {}
