package dev.fulcrum.cli;

import dev.fulcrum.InvalidOptionException;
import java.io.IOException;
import java.io.PrintWriter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What every job does around its own work. */
abstract class Job {
  @Mixin JobOptions options;
  @Spec CommandSpec command;

  /** Refuses wrong options before Spark is started. */
  void check() {}

  abstract void run(Run run) throws IOException;

  final void execute(PrintWriter out, PrintWriter err) throws IOException {
    if (options.partitions < 0) {
      throw new InvalidOptionException(
          "Cannot use --partitions " + options.partitions + ". Give a positive number.");
    }
    if (options.output.isEmpty()) {
      throw new InvalidOptionException(
          "Cannot write to an empty path. Name a folder with --output.");
    }
    options.input.check();
    check();

    try (Session session = new Session(command.name(), options, err);
        Run run = new Run(session.spark(), command.name(), options)) {
      try {
        run(run);
      } catch (Exception e) {
        Interruption.yieldToSignal();
        // A doubtful guess about the input may be what went wrong.
        run.printWarnings(err);
        run.inputs().blame(e);
        throw e;
      }
      run.finish(out, err);
    }
  }
}
