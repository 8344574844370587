package dev.fulcrum.internal.output;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.fulcrum.internal.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The folder that an earlier job wrote, known by its report.
 *
 * @param named the entry of it that the user named, or the folder itself
 */
public record EarlierOutput(Path folder, Path named, JsonNode report) {
  /** The output that a path is, or is a table of. */
  public static Optional<EarlierOutput> at(FileStatus status, Configuration hadoop)
      throws IOException {
    Path path = status.getPath();
    return in(Storage.of(path, hadoop), status.isDirectory() ? path : path.getParent())
        .map(output -> new EarlierOutput(output.folder, path, output.report));
  }

  /** Empty if the folder has no report of Fulcrum's. */
  static Optional<EarlierOutput> in(FileSystem files, Path folder) throws IOException {
    Path file = new Path(folder, Report.FILE);
    try (InputStream in = files.open(file)) {
      JsonNode report = new ObjectMapper().readTree(in);
      if (!report.path("formatVersion").isInt() || !report.has("job")) {
        return Optional.empty();
      }
      Storage.requireVersion(file, report.get("formatVersion").asInt(), Report.FORMAT_VERSION);
      return Optional.of(new EarlierOutput(folder, folder, report));
    } catch (JacksonException e) {
      return Optional.empty();
    } catch (FileNotFoundException e) {
      if (files.exists(folder)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  public String job() {
    return report.get("job").asText();
  }

  /** Where a table of it is, unless the user named something else in the folder. */
  public Optional<Path> table(String name) {
    return files().stream()
        .filter(file -> file.equals(name + ".csv") || file.equals(name + ".parquet"))
        .map(file -> new Path(folder, file))
        .filter(path -> named.equals(folder) || named.equals(path))
        .findFirst();
  }

  /** What the job wrote. */
  public List<String> files() {
    List<String> names = new ArrayList<>(List.of(Report.FILE, OutputFolder.SUCCESS));
    report.path("files").forEach(name -> names.add(name.asText()));
    return names;
  }
}
