package dev.fulcrum.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.fulcrum.internal.Text;
import dev.fulcrum.testing.LocalSpark;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables that are easily misread, each with a second example of its kind. */
class TableCasesTest extends SmallTables {
  @ParameterizedTest
  @CsvSource({
    "money_code.csv,--label y,price,0.008725708,5802.951943",
    "money.csv,--label y,disc,-0.9993955,73.07700802",
    "date_iso.csv,'--label y --features day,x',day,0.4880410,91.52819482",
    "totals.csv,--label sales,staff,2.002008,14108.67093",
    "footer.csv,--label sales,staff,2.002008,14108.67093",
    "zip.csv,--label y,zip=02139,35.02345,408.9217862",
    "noint.csv,--label y --no-intercept,g=a,20.76194,47.97227925"
  })
  void fitsAsNumpyDoesOnceTheTableIsCleaned(
      String file, String options, String term, double estimate, double residual)
      throws IOException {
    Fulcrum fit =
        Fulcrum.run(scratch, "regress", CASES.resolve(file), (Object[]) options.split(" ", -1));

    assertThat(fit.coefficients().get(term)).isCloseTo(estimate, withinPercentage(1e-4));
    assertThat(fit.report().get("objective").asDouble())
        .isCloseTo(residual, withinPercentage(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"%d kg|kg", "€ %d,00|€", "CHF %d.00|CHF", "%d°C|°C", "%d.0 widgets|widgets"})
  void readsNumbersInOneUnit(String form, String unit) throws IOException {
    Fulcrum fit = regress(table("a;y", i -> Text.format(form, i * i) + ";" + (1 + 2 * i * i), ""));

    assertFit(fit, "a", 2);
    assertThat(fit.report().at("/input/units/a").asText()).isEqualTo(unit);
  }

  @ParameterizedTest
  @CsvSource({"12 lb,one unit", "<5 kg,a bound", "1O kg,among amounts", "12,without a unit"})
  void stopsAtACellThatIsNotInThatUnitAndEachRemedyWorks(String cell, String words)
      throws IOException {
    Path input =
        table("the mass,x,y", i -> (i == 7 ? cell : i % 3 + " kg") + "," + i * i + "," + i, "");

    Fulcrum stopped = regress(input);

    stopped.failed(3, words, "--categorical 'the mass' or --exclude 'the mass'");
    regress(input, "--categorical", "the mass").succeeded();
    regress(input, "--exclude", "the mass").succeeded();
    Fulcrum.run(scratch, "measure", input).failed(3, words);
  }

  @Test
  void aCountBeforeAWordStaysALevel() throws IOException {
    assertThat(regress(table("a,y", i -> i % 3 + " stars," + i % 5, "")).coefficients())
        .containsKeys("a=1 stars", "a=2 stars");
  }

  @Test
  void timesAreDaysInTextAndInParquetAndOtherSpellingsStop() throws IOException {
    Path text = table("at,y", i -> Text.format("1970-01-%02d 12:00:00,%d", i + 1, 2 * i + 2), "");
    String typed = scratch.resolve("typed").toString();
    LocalSpark.spark()
        .range(20)
        .selectExpr(
            "timestamp_seconds(86400 * id + 43200) as at",
            "date_from_unix_date(int(id)) as day",
            "2 * id + 2 as y")
        .write()
        .parquet(typed);

    Fulcrum fit = regress(text, "--features", "at");
    assertFit(fit, "at", 2);
    assertFit(regress(typed, "--features", "at"), "at", 2);
    assertThat(regress(typed, "--features", "day").coefficients().get("day"))
        .isCloseTo(2, within(1e-9));
    assertThat(
            Fulcrum.run(scratch, "predict", text, "--model", fit.output())
                .bySourceRow("predictions.csv")
                .get(3L))
        .isCloseTo(8, within(1e-9));

    Path local = table("at,y", i -> Text.format("01/%02d/2024,%d", i % 4 + 1, i), "");
    regress(local, "--features", "at").failed(3, "line 2", "--categorical at");
    assertThat(regress(local, "--features", "at", "--categorical", "at").coefficients()).hasSize(4);
  }

  @Test
  void yearsAboveCountsAreAHeader() throws IOException {
    Fulcrum given = Fulcrum.run(scratch, "lowrank", CASES.resolve("years_counts.csv"), "--rank", 1);
    Fulcrum own =
        Fulcrum.run(
            scratch,
            "regress",
            table("2010,2000,1990", i -> i * i + "," + i % 7 + "," + (1 + 2 * i * i), ""),
            "--label",
            "1990");

    assertThat(given.bySourceRow("spectrum.csv").get(0L)).isCloseTo(491.337, within(1e-3));
    assertFit(own, "2010", 2);
  }

  @Test
  void aShortHeaderStopsUnlessTheFirstColumnCanLabelTheRows() throws IOException {
    Path fractions = table("a,b,y", i -> (i + 0.5) + "," + i * i + "," + i % 2 + ",0", "");

    Fulcrum.run(scratch, "regress", CASES.resolve("short_header.csv"), "--label", "sales")
        .failed(3, "names 3 columns", "--skip-lines 1 --no-header");
    Fulcrum.run(
            scratch, "sketch", CASES.resolve("short_header.csv"), "--skip-lines", 1, "--no-header")
        .succeeded();
    regress(fractions).failed(3, "row label");
    assertFit(
        regress(table("\"a\",\"y\"", i -> "\"r" + i + "\"," + i * i + "," + (1 + 2 * i * i), "")),
        "a",
        2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "合計;2.470,0;4960\n",
        ";2470;4960\n\nQuelle: Amt; 2024\nStand: Mai\n",
        "\"* Rounded, and preliminary\";;\n",
        "(20 rows)\n"
      })
  void leavesOutTotalsAndNotesInAnyLanguage(String footer) throws IOException {
    Fulcrum fit = regress(table("n;a;y", i -> i % 4 + ";" + i * i + ";" + (1 + 2 * i * i), footer));

    assertFit(fit, "a", 2);
    assertThat(fit.report().at("/input/rows").asInt()).isEqualTo(20);
    assertThat(fit.err()).contains("--skip-footer");
  }

  @Test
  void aLargeLastRowOrOneCutShortIsNoFooter() throws IOException {
    IntFunction<String> row = i -> "r" + i + "," + i * i + "," + (1 + 2 * i * i);

    assertThat(regress(table("n,a,y", row, "big,9000,18001\n")).report().at("/input/rows").asInt())
        .isEqualTo(21);
    assertThat(
            regress(table("n,a,y", row, "all,2470,4960\n"), "--skip-footer", 0)
                .report()
                .at("/input/rows")
                .asInt())
        .isEqualTo(21);
    Path cut = table("n,a,y", row, "r20,40");
    regress(cut).failed(3, "line 22", "--skip-footer");
    assertFit(regress(cut, "--skip-footer", 1), "a", 2);
  }

  @Test
  void leadingZerosMakeACodeUnlessTheUserSaysOtherwise() throws IOException {
    Path input = table("a,y", i -> Text.format("%03d,%d", i % 3, 1 + 2 * (i % 3)), "");

    assertThat(regress(input).coefficients()).containsKeys("a=001", "a=002");
    assertFit(regress(input, "--numeric", "a"), "a", 2);
  }

  @ParameterizedTest
  @CsvSource({"bzip2,bzip2", "zstd,zstd"})
  void readsCompressedText(String codec, String reported) throws Exception {
    Path packed = scratch.resolve("packed");
    try (OutputStream out =
        new CompressorStreamFactory()
            .createCompressorOutputStream(codec, Files.newOutputStream(packed))) {
      Files.copy(CASES.resolve("totals.csv"), out);
    }
    byte[] bytes = Files.readAllBytes(packed);

    JsonNode input = Fulcrum.run(scratch, "sketch", packed).report().get("input");

    assertThat(input.get("compression").asText() + input.get("rows")).isEqualTo(reported + 150);
    Fulcrum.run(scratch, "sketch", Files.write(packed, Arrays.copyOf(bytes, bytes.length - 40)))
        .failed(3, "cut short");
  }

  @Test
  void readsAZipOfOneFileAndNamesOtherZips() throws IOException {
    assertThat(
            Fulcrum.run(scratch, "sketch", zip("data/", "data/t.csv", "__MACOSX/._t.csv"))
                .report()
                .at("/input/rows")
                .asInt())
        .isEqualTo(60);
    Fulcrum.run(scratch, "sketch", zip("a.csv", "b.csv")).failed(3, "several files");
    Fulcrum.run(scratch, "sketch", zip("[Content_Types].xml")).failed(3, "Excel");
    Fulcrum.run(scratch, "sparsify", zip("indices.npy", "data.npy")).failed(3, ".npz", "mmwrite");
  }

  @Test
  void readsAJsonArrayOfObjects() throws IOException {
    String objects =
        IntStream.range(0, 20)
            .mapToObj(
                i ->
                    Text.format(
                        "\n {\"a\": %d,\n  \"note\": \"],\\\"{%d\",\n  \"y\": %d}",
                        i * i, i, 1 + 2 * i * i))
            .collect(Collectors.joining(","));
    Path file = scratch.resolve("records.json");

    assertFit(regress(Files.writeString(file, "[" + objects + "\n]\n")), "a", 2);
    regress(Files.writeString(file, "[" + objects)).failed(3, "cut short");
    regress(Files.writeString(file, "[" + objects.replace("\"a\": 4,", "\"a\": \"x\",") + "]"))
        .failed(3, "element 3");
  }

  @Test
  void theRemedyForAColumnWithACommaInItsNameWorks() throws IOException {
    Path file =
        Files.writeString(
            scratch.resolve("t.csv"), "x,\"Weight, kg\",y\n1,2,3\n2,5O,5\n4,4,9\n7,1,15\n8,3,17\n");

    Fulcrum.run(scratch, "regress", file, "--label", "y").failed(3, "--exclude '\"Weight, kg\",'");
    assertThat(
            Fulcrum.run(scratch, "regress", file, "--label", "y", "--exclude", "\"Weight, kg\",")
                .coefficients())
        .containsOnlyKeys("(intercept)", "x");
  }

  private Path zip(String... names) throws IOException {
    Path file = Files.createTempFile(scratch, "archive", ".zip");
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(file))) {
      for (String name : names) {
        out.putNextEntry(new ZipEntry(name));
        out.write(
            name.endsWith("/") ? new byte[0] : Files.readAllBytes(CASES.resolve("noint.csv")));
      }
    }
    return file;
  }
}
