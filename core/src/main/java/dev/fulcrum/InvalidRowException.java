package dev.fulcrum;

import dev.fulcrum.internal.wording.OptionSpelling;

/** One row of the input cannot be used. */
public final class InvalidRowException extends InvalidInputException {
  private static final long serialVersionUID = 1;

  private final long sourceRow;
  private final String problem;

  /** Takes the row's number, and what is wrong with it. */
  public InvalidRowException(long sourceRow, String problem) {
    super("Cannot use source_row " + sourceRow + ": " + problem);
    this.sourceRow = sourceRow;
    this.problem = OptionSpelling.ofNewErrors().respell(problem);
  }

  /** The row's 0-based position, or its value in the id column if one was named. */
  public long sourceRow() {
    return sourceRow;
  }

  /** What is wrong with the row and the remedy, without its place. */
  public String problem() {
    return problem;
  }
}
