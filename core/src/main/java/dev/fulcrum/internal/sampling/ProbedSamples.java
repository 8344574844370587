package dev.fulcrum.internal.sampling;

import java.util.Optional;
import java.util.function.IntFunction;

/**
 * Samples whose certificates are only probed. A search for the very smallest would favour a sample
 * whose worst direction the probes had missed. So sizes rise from the least that theory allows, and
 * the first that passes is taken.
 */
public record ProbedSamples<S extends PoolSearch.Certified>(
    PoolSearch.Pool<?> pool, double leastSize, IntFunction<S> probed)
    implements PoolSearch.Samples<S> {
  private static final double GROWTH = 1.4;

  @Override
  public S ofSize(int size) {
    return probed.apply(size);
  }

  @Override
  public Optional<S> within(double epsilon) {
    for (double size = Math.max(1, leastSize); size < pool.size(); size *= GROWTH) {
      S sample = ofSize((int) size);
      if (sample.certificate().epsilon() <= epsilon) {
        return Optional.of(sample);
      }
    }
    return pool.isComplete() ? Optional.of(ofSize(pool.size())) : Optional.empty();
  }
}
