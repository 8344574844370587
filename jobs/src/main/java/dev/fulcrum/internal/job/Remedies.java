package dev.fulcrum.internal.job;

import java.util.regex.Pattern;
import picocli.CommandLine.Model.CommandSpec;

/** The library's messages serve several jobs, and may offer an option that this one lacks. */
final class Remedies {
  /** A further remedy, such as ", or pass --missing drop" or " or fewer --edges". */
  private static final Pattern ALTERNATIVE =
      Pattern.compile(
          ",? or (?:pass (?:the column to )?|fewer )?(--[a-z-]+)(?: (?!or )(?:'[^']*'|\\S*[^\\s.,]))?");

  private Remedies() {}

  /** The message without such remedies. */
  static String openTo(CommandSpec job, String message) {
    return ALTERNATIVE
        .matcher(message)
        .replaceAll(
            found ->
                job.findOption(found.group(1).replace("--no-header", "--header")) == null
                    ? ""
                    : "$0");
  }
}
