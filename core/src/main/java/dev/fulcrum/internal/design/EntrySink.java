package dev.fulcrum.internal.design;

import org.jspecify.annotations.Nullable;

/** Receives the entries of one row of the design matrix. An entry that is never put is zero. */
public abstract class EntrySink {
  public double weight;

  protected abstract void put(int column, double value);

  /** The row as an array that may be written in place of calling {@link #put}, if there is one. */
  protected double @Nullable [] array() {
    return null;
  }
}
