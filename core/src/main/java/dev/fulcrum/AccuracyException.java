package dev.fulcrum;

/** The accuracy that was asked for was not reached. */
public final class AccuracyException extends FulcrumException {
  private static final long serialVersionUID = 1;

  /** Takes a message that says what was missed, and the remedy. */
  public AccuracyException(String message) {
    super(message, null);
  }
}
