package dev.fulcrum.integration;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;

/** submit-scripts/fulcrum, on its embedded Spark. */
record Launcher(Path scratch, Map<String, String> environment) {
  /** With the jars in a folder that integration/run has fetched. */
  static Launcher with(String jars, Path scratch) {
    return new Launcher(scratch, Map.of("FULCRUM_CLASSPATH", Command.tool(jars) + "/*"));
  }

  Command start(Object... arguments) throws IOException {
    return Command.start(
        scratch,
        environment,
        Stream.concat(
                Stream.of(Command.ROOT.resolve("submit-scripts/fulcrum")), Arrays.stream(arguments))
            .toList());
  }
}
