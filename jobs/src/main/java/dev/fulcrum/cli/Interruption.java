package dev.fulcrum.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.util.ShutdownHookManager;

/**
 * Ends a job that Ctrl-C or a scheduler has stopped with one plain line. Spark shuts down under the
 * job, and the failures that follow from that would only mislead.
 */
final class Interruption {
  /** The JVM shuts down on a thread that it names after the signal. */
  private static final Pattern HANDLER = Pattern.compile("(SIG[A-Z]+) handler");

  private Interruption() {}

  static <T> T reportedDuring(PrintWriter err, Supplier<T> job) {
    Thread hook =
        new Thread(
            () ->
                signal()
                    .ifPresent(
                        signal -> {
                          System.setErr(
                              new PrintStream(OutputStream.nullOutputStream(), false, UTF_8));
                          err.println("Stopped by " + signal + " before the job had finished.");
                        }),
            "fulcrum-interruption");
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      return job.get();
    } finally {
      yieldToSignal();
      if (!ShutdownHookManager.get().isShutdownInProgress()) {
        Runtime.getRuntime().removeShutdownHook(hook);
      }
    }
  }

  /** The signal that is ending this process, if one is. */
  private static Optional<String> signal() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(thread -> HANDLER.matcher(thread.getName()))
        .filter(Matcher::matches)
        .map(name -> name.group(1))
        .findFirst();
  }

  /** If a signal is ending this process, waits for it to, so that the exit code is the signal's. */
  static void yieldToSignal() {
    while (signal().isPresent()) {
      LockSupport.park();
    }
  }
}
