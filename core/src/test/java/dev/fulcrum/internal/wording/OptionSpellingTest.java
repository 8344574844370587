package dev.fulcrum.internal.wording;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OptionSpellingTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "Fill it, or pass --missing drop.|Fill it, or pass missing(Missing.DROP).|Fill it, or pass option(\"missing\", \"drop\").|Fill it, or pass missing=\"drop\".",
        "Cannot use --rows 0. Give|Cannot use rows(0). Give|Cannot use option(\"rows\", 0). Give|Cannot use rows=0. Give",
        "--degree with --no-intercept: so|degree(...) with noIntercept(): so|option(\"degree\", ...) with option(\"no-intercept\", true): so|degree=... with intercept=False: so",
        "pass --exclude 'order id'.|pass exclude(\"order id\").|pass option(\"exclude\", \"order id\").|pass exclude=\"order id\".",
        "pass --exclude '\"a, b\",'.|pass exclude(\"a, b\").|pass option(\"exclude\", \"a, b\").|pass exclude=\"a, b\".",
        "pass --exclude 2019.|pass exclude(\"2019\").|pass option(\"exclude\", \"2019\").|pass exclude=\"2019\".",
        "pass --exclude 'it'\\''s'.|pass exclude(\"it's\").|pass option(\"exclude\", \"it's\").|pass exclude=\"it's\"."
      })
  void namesAnOptionAsEachCallerWritesIt(String flags, String java, String request, String python) {
    assertThat(Arrays.stream(OptionSpelling.values()).map(spelling -> spelling.respell(flags)))
        .containsExactly(java, request, python);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "column \"a --rows 3\" holds $1",
        "Cannot read data/--rows/x--y.csv",
        "Cannot read --rows.csv",
        "pass --conf spark.driver.memory=4g."
      })
  void leavesUsersTextAndSparksFlagsAlone(String message) {
    assertThat(OptionSpelling.values())
        .allMatch(spelling -> spelling.respell(message).equals(message));
  }

  @Test
  void everyOptionInTheLibrarysMessagesBecomesAMethodThatExists() throws IOException {
    StringBuilder source = new StringBuilder();
    StringBuilder api = new StringBuilder();
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String text = Files.readString(file).replaceAll("(?s)/\\*.*?\\*/", "");
        source.append(file.toString().contains("wording") ? "" : text);
        api.append(file.toString().contains("internal") ? "" : text);
      }
    }
    List<String> methods =
        Pattern.compile("(?<=[\" ])--(?!kind)[a-z][a-z\\d-]*")
            .matcher(source)
            .results()
            .map(flag -> OptionSpelling.JAVA.respell(flag.group()))
            .filter(call -> call.contains("("))
            .map(call -> call.substring(0, call.indexOf('(')))
            .distinct()
            .toList();

    assertThat(methods)
        .hasSizeGreaterThan(40)
        .allMatch(
            method -> Pattern.compile("public [\\w ]+ " + method + "\\(").matcher(api).find());
  }
}
