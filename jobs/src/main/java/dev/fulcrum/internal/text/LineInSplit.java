package dev.fulcrum.internal.text;

import java.io.Serializable;

/** A line within a split, before it is known how many lines come before that split. */
public final class LineInSplit implements Comparable<LineInSplit>, Serializable {
  private static final long serialVersionUID = 1;

  final int split;
  final long line;

  LineInSplit(int split, long line) {
    this.split = split;
    this.line = line;
  }

  /** Whether this is the first line of data. */
  public boolean isFirstLine() {
    return split == 0 && line == 0;
  }

  @Override
  public int compareTo(LineInSplit other) {
    return split != other.split
        ? Integer.compare(split, other.split)
        : Long.compare(line, other.line);
  }
}
