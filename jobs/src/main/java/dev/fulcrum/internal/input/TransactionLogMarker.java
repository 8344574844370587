package dev.fulcrum.internal.input;

import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * What shows that a folder's files are governed by a log. They may hold rows that have since been
 * deleted, or were never committed, so they must not simply be read.
 */
enum TransactionLogMarker {
  DELTA("_delta_log"),
  ICEBERG("metadata"),
  HUDI(".hoodie"),
  STREAM("_spark_metadata");

  private final String folder;

  TransactionLogMarker(String folder) {
    this.folder = folder;
  }

  /** The marker among a folder's entries. */
  static Optional<TransactionLogMarker> among(FileStatus[] entries, FileSystem system) {
    return Arrays.stream(values())
        .filter(
            marker ->
                Arrays.stream(entries)
                    .map(FileStatus::getPath)
                    .anyMatch(
                        path ->
                            path.getName().equals(marker.folder)
                                && marker.isIn(path.getParent(), system)))
        .findFirst();
  }

  /** The marker of a folder that may be too large, or too private, to list. */
  static Optional<TransactionLogMarker> of(Path folder, FileSystem system) {
    return Arrays.stream(values()).filter(marker -> marker.isIn(folder, system)).findFirst();
  }

  private boolean isIn(Path table, FileSystem system) {
    Path log = new Path(table, folder);
    try {
      return system.getFileStatus(log).isDirectory()
          && switch (this) {
            case DELTA, STREAM -> true;
            case HUDI -> system.exists(new Path(log, "hoodie.properties"));
            case ICEBERG ->
                system.listStatus(log, file -> file.getName().contains(".metadata.json")).length
                    > 0;
          };
    } catch (IOException e) {
      // It is not there or, above the input, the user may not look.
      return false;
    }
  }
}
