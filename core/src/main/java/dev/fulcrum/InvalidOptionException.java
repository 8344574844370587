package dev.fulcrum;

/** An option is out of range, contradicts another, or names something that does not exist. */
public final class InvalidOptionException extends FulcrumException {
  private static final long serialVersionUID = 1;

  /** Takes a message that names the option and the remedy. */
  public InvalidOptionException(String message) {
    super(message, null);
  }
}
