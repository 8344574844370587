package dev.fulcrum.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fulcrum.InvalidOptionException;
import dev.fulcrum.internal.Text;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.apache.hadoop.fs.FSError;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point of {@code fulcrum.jar}. */
@Command(
    name = "fulcrum",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    synopsisSubcommandLabel = "JOB",
    commandListHeading = "%nJobs:%n",
    description = "Shrinks a table or a graph to a small certified sample, and solves on it.",
    subcommands = {
      SketchJob.class,
      VerifyJob.class,
      ScoresJob.class,
      RegressJob.class,
      PredictJob.class,
      SelectJob.class,
      LowRankJob.class,
      KernelJob.class,
      SparsifyJob.class,
      ResistancesJob.class,
      CutJob.class,
      SpectrumJob.class,
      FlowJob.class,
      RecoverJob.class,
      MeasureJob.class,
      SfftJob.class
    })
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    PrintWriter err = new PrintWriter(System.err, true, UTF_8);
    Optional<Failure> failure =
        Interruption.reportedDuring(
            err, () -> run(args, new PrintWriter(System.out, true, UTF_8), err));
    if (failure.isEmpty()) {
      return;
    }
    // YARN takes any System.exit for a crash and hides the code, but shows what main throws.
    if (System.getProperty("spark.yarn.app.id") != null) {
      throw new Failed(failure.get());
    }
    System.exit(failure.get().exitCode());
  }

  /** Runs a job, on the Spark session that is active or else on its own, and prints any failure. */
  static Optional<Failure> run(String[] args, PrintWriter out, PrintWriter err) {
    CommandLine parser =
        new CommandLine(new Main())
            .setOut(out)
            .setErr(err)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setTrimQuotes(true);
    boolean verbose = false;
    UnaryOperator<String> wording = message -> message;
    try {
      ParseResult parsed = parser.parseArgs(ConfigFile.expand(args, parser));
      if (CommandLine.printHelpIfRequested(parsed)) {
        return Optional.empty();
      }
      if (!parsed.hasSubcommand()) {
        parser.usage(err);
        throw new InvalidOptionException("Cannot run without a job. Name one of those above.");
      }
      Job job = (Job) parsed.subcommand().commandSpec().userObject();
      verbose = job.options.verbose;
      wording = message -> Remedies.openTo(job.command, message);
      job.execute(out, err);
      return Optional.empty();
    } catch (Exception | OutOfMemoryError | LinkageError | FSError e) {
      Interruption.yieldToSignal();
      Failure failure = Failure.of(e instanceof ParameterException wrong ? explain(wrong) : e);
      failure.reworded(wording).print(err, verbose);
      return Optional.of(failure);
    }
  }

  private static InvalidOptionException explain(ParameterException e) {
    CommandLine command = e.getCommandLine();
    String help = "See " + command.getCommandSpec().qualifiedName() + " --help.";
    // A mistyped --input shows first as a missing one.
    List<String> unmatched =
        e instanceof UnmatchedArgumentException extra
            ? extra.getUnmatched()
            : command.getUnmatchedArguments();
    if (unmatched.isEmpty()) {
      return new InvalidOptionException(e.getMessage() + ". " + help);
    }
    String word = unmatched.get(0).replaceFirst("=.*", "");
    Set<String> known = new TreeSet<>(command.getSubcommands().keySet());
    known.addAll(command.getCommandSpec().optionsMap().keySet());
    String hint =
        Text.nearest(word, known).map(nearest -> "Did you mean " + nearest + "? ").orElse("");
    return new InvalidOptionException("Cannot understand " + Text.quote(word) + ". " + hint + help);
  }

  /** A failure as YARN's diagnostics will show it: the reason, and no stack. */
  private static final class Failed extends RuntimeException {
    Failed(Failure failure) {
      super(failure.message() + " (exit code " + failure.exitCode() + ")", null, false, false);
    }
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "Fulcrum "
            + Objects.requireNonNullElse(
                Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
      };
    }
  }
}
