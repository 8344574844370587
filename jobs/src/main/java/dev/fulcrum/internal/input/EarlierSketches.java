package dev.fulcrum.internal.input;

import com.fasterxml.jackson.databind.JsonNode;
import dev.fulcrum.Certificate;
import dev.fulcrum.InvalidInputException;
import dev.fulcrum.internal.Storage;
import dev.fulcrum.internal.Text;
import dev.fulcrum.internal.output.EarlierOutput;
import dev.fulcrum.internal.spark.Columns;
import dev.fulcrum.internal.table.Elements;
import dev.fulcrum.internal.table.Hints;
import dev.fulcrum.internal.table.Results;
import dev.fulcrum.internal.text.TextOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/** The outputs of earlier sketch jobs, read as one weighted table. */
public record EarlierSketches(List<EarlierOutput> parts) {
  /** What the parts' own two columns are called while they are sketched again. */
  public static final String WEIGHT = "(earlier sample_weight)";

  private static final String ROW = "(earlier source_row)";

  private static final String INPUT = Results.SOURCE_INPUT;
  private static final String SKETCH = Results.SOURCE_SKETCH;

  /** The sketches that the input consists of. One table that is named alone is just a table. */
  public static Optional<EarlierSketches> in(InputFiles input, Configuration hadoop)
      throws IOException {
    Map<Path, EarlierOutput> parts = new LinkedHashMap<>();
    for (FileStatus file : input.files()) {
      if (file.getPath().getName().matches("sketch\\.(csv|parquet)")
          && (input.files().size() > 1 || input.roots().get(0).isDirectory())) {
        EarlierOutput.at(file, hadoop)
            .filter(output -> output.job().equals("sketch"))
            .ifPresent(output -> parts.put(output.folder(), output));
      }
    }
    Optional<Path> stray =
        input.files().stream()
            .map(FileStatus::getPath)
            .filter(path -> !parts.containsKey(path.getParent()))
            .findFirst();
    if (!parts.isEmpty() && stray.isPresent()) {
      throw new InvalidInputException(
          "Cannot merge sketches with "
              + Storage.display(stray.get())
              + ", which is in no sketch's folder. Sketch it first, or leave it out of --input.");
    }
    return Optional.of(new EarlierSketches(List.copyOf(parts.values())))
        .filter(found -> !parts.isEmpty());
  }

  /** The columns of all parts. */
  public SketchDesign design() {
    return parts.stream().map(SketchDesign::of).reduce(SketchDesign::and).orElseThrow();
  }

  /** Refuses a merged sketch that some part's certificate does not extend to. */
  public void requireCovering(SketchDesign merged, double norm, boolean multiscale) {
    for (EarlierOutput part : parts) {
      boolean sameNorm =
          part.report().path("norm").asDouble(2) == norm
              && part.report().path("multiscale").asBoolean() == multiscale;
      Optional<String> gap =
          sameNorm
              ? SketchDesign.of(part).gapTo(merged, name -> isImplied(part, name))
              : Optional.of("it was drawn for another --norm");
      if (gap.isPresent()) {
        throw new InvalidInputException(
            "Cannot merge "
                + Storage.display(part.folder())
                + ": "
                + gap.get()
                + ". Sketch all parts with the same options, or pass the --features that they share.");
      }
    }
  }

  /** What holds for the union of the parts: the worst of their bounds. */
  public Certificate certificate() {
    List<JsonNode> all = parts.stream().map(part -> part.report().path("certificate")).toList();
    return new Certificate(
        all.stream().mapToDouble(own -> own.path("lower").asDouble()).min().orElseThrow(),
        all.stream().mapToDouble(own -> own.path("upper").asDouble()).max().orElseThrow(),
        all.stream().allMatch(own -> own.path("kind").asText().equals("exact"))
            ? Certificate.Kind.EXACT
            : Certificate.Kind.PROBED);
  }

  /** The rows of all the tables that were ever sketched into these. */
  public long sourceRows() {
    return parts.stream()
        .mapToLong(
            part ->
                part.report()
                    .at(part.report().has("merge") ? "/merge/sourceRows" : "/input/rows")
                    .asLong())
        .sum();
  }

  /** A mark for each of those tables, which is the same if one was sketched twice alike. */
  public List<String> sources() {
    List<String> marks = new ArrayList<>();
    for (EarlierOutput part : parts) {
      part.report().at("/merge/sources").forEach(mark -> marks.add(mark.asText()));
      if (!part.report().has("merge")) {
        marks.add(
            Text.format(
                "%s#%08x", inputOf(part), part.report().path("certificate").toString().hashCode()));
      }
    }
    return marks;
  }

  /** All rows, each with its origin. Columns are matched by name. */
  public InputTable read(SparkSession spark) throws IOException {
    List<InputTable> tables = new ArrayList<>();
    Map<String, StructField> columns = new LinkedHashMap<>();
    for (EarlierOutput part : parts) {
      InputTable table =
          readSample(
              spark,
              InputFiles.list(
                  part.table("sketch").orElseThrow().toString(),
                  spark.sparkContext().hadoopConfiguration()),
              SketchDesign.of(part).categorical());
      tables.add(table);
      Arrays.stream(table.data().schema().fields())
          .filter(column -> Hints.rows(column).isEmpty())
          .forEach(column -> columns.merge(column.name(), column, EarlierSketches::common));
    }
    List<String> names =
        Stream.concat(
                Stream.of("source_row", "sample_weight", INPUT, SKETCH), columns.keySet().stream())
            .distinct()
            .toList();
    Dataset<Row> union =
        IntStream.range(0, parts.size())
            .mapToObj(k -> aligned(tables.get(k).data(), parts.get(k), names, columns))
            .reduce(Dataset::union)
            .orElseThrow();
    return new InputTable(
        union,
        tables.get(0).format(),
        union::count,
        0,
        Map.of(),
        List.of(),
        (row, problem) -> {
          long left = row;
          int part = 0;
          while (left >= tables.get(part).rows()) {
            left -= tables.get(part++).rows();
          }
          return tables.get(part).locator().locate(left, problem);
        });
  }

  /** Its columns are typed by their cells alone. */
  private static InputTable readSample(
      SparkSession spark, InputFiles files, List<String> categorical) throws IOException {
    return TableReader.read(
        new InputRequest(
            spark,
            files,
            TextOptions.GUESSED,
            1,
            new Usage(List.of(), List.of("sample_weight"), List.of(), categorical)),
        null,
        null);
  }

  /** A sketch of {@link #read}, with each row's first origin back in place. */
  public static Dataset<Row> restore(Dataset<Row> sketch) {
    List<String> names = List.of(sketch.columns());
    List<String> kept =
        Stream.concat(
                Stream.of(ROW, "sample_weight"),
                names.stream().skip(2).filter(name -> !name.equals(ROW) && !name.equals(WEIGHT)))
            .toList();
    return Columns.byPosition(sketch)
        .select(
            kept.stream()
                .map(
                    name ->
                        Columns.at(names.indexOf(name)).as(name.equals(ROW) ? "source_row" : name))
                .toArray(Column[]::new));
  }

  private static Dataset<Row> aligned(
      Dataset<Row> table,
      EarlierOutput part,
      List<String> names,
      Map<String, StructField> columns) {
    List<String> own = List.of(table.columns());
    return Columns.byPosition(table)
        .select(
            names.stream()
                .map(
                    name -> {
                      Object absent =
                          name.equals(INPUT)
                              ? inputOf(part)
                              : name.equals(SKETCH)
                                  ? Storage.display(part.folder())
                                  : isImplied(part, name) ? (Object) 0 : null;
                      StructField column =
                          columns.getOrDefault(
                              name, DataTypes.createStructField(name, DataTypes.StringType, true));
                      Column values =
                          own.contains(name)
                              ? Columns.at(own.indexOf(name))
                              : functions.lit(absent);
                      if (own.contains(name)
                          && column.dataType().equals(DataTypes.StringType)
                          && table.schema().apply(name).dataType().equals(DataTypes.DoubleType)) {
                        // The level 7 must not become 7.0.
                        values =
                            functions.regexp_replace(
                                values.cast(DataTypes.StringType), "\\.0$", "");
                      }
                      return values
                          .cast(column.dataType())
                          .as(
                              name.equals("source_row")
                                  ? ROW
                                  : name.equals("sample_weight") ? WEIGHT : name,
                              Hints.without(column.metadata()));
                    })
                .toArray(Column[]::new));
  }

  private static StructField common(StructField first, StructField second) {
    if (first.dataType().equals(second.dataType())) {
      return first;
    }
    if (Elements.areIn(first.dataType()) || Elements.areIn(second.dataType())) {
      throw new InvalidInputException(
          "Cannot merge the column "
              + Text.quote(first.name())
              + ": it is a vector in one sketch, and something else in another. Write all with one --output-format.");
    }
    if (Stream.of(first, second)
        .allMatch(
            column -> column.dataType().typeName().matches("long|integer|decimal\\(\\d+,0\\)"))) {
      return DataTypes.createStructField(first.name(), DataTypes.createDecimalType(38, 0), true);
    }
    return DataTypes.createStructField(
        first.name(),
        first.dataType() instanceof NumericType && second.dataType() instanceof NumericType
            ? DataTypes.DoubleType
            : DataTypes.StringType,
        true);
  }

  /** A LIBSVM file holds zeros for every feature that it never names. */
  private static boolean isImplied(EarlierOutput part, String name) {
    return (part.report().at("/input/format").asText().equals("libsvm")
            || part.report().at("/merge/libsvm").asBoolean())
        && name.matches("f\\d+");
  }

  /** Whether all parts came from LIBSVM files. */
  public boolean areOfLibsvm() {
    return parts.stream().allMatch(part -> isImplied(part, "f0"));
  }

  private static String inputOf(EarlierOutput part) {
    return part.report().at("/input/path").asText(part.report().at("/input/table").asText());
  }
}
