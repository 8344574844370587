package dev.fulcrum.internal.job;

import java.io.IOException;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** One job, with the options that were parsed into it. It serves one {@link JobRun}. */
public abstract class Job {
  @Mixin JobOptions options;
  @Spec CommandSpec command;

  /** Refuses wrong options of this job's own. */
  void check() {}

  abstract void run(JobContext context) throws IOException;

  public final String name() {
    return command.name();
  }

  /** Refuses wrong options, which needs no Spark. */
  public final void validate(JobSource source) {
    options.check();
    if (source instanceof JobSource.NamedByOptions) {
      options.input.requireSource();
    }
    check();
  }

  /** A message without the remedies that only other jobs can follow. */
  public final String withoutForeignOptions(String message) {
    return Remedies.openTo(command, message);
  }
}
