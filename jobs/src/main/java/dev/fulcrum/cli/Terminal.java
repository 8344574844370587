package dev.fulcrum.cli;

import java.io.PrintWriter;

/** Lines for a terminal or a scheduler's log. */
final class Terminal {
  private Terminal() {}

  /** Prints one line, in which no text from the input can steer the terminal. */
  static void println(PrintWriter stream, String line) {
    stream.println(line.replaceAll("\\p{Cc}", "?"));
  }
}
