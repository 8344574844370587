package dev.fulcrum;

import dev.fulcrum.internal.wording.OptionSpelling;
import org.jspecify.annotations.Nullable;

/** A failure whose message tells the user what went wrong and what to do about it. */
public abstract class FulcrumException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String commandLineMessage;

  FulcrumException(String message, @Nullable Throwable cause) {
    super(OptionSpelling.ofNewErrors().respell(message), cause);
    this.commandLineMessage = message;
  }

  /**
   * The message with each option as a job's flag: {@code --missing drop} for {@code
   * missing(Missing.DROP)}.
   */
  public final String commandLineMessage() {
    return commandLineMessage;
  }
}
