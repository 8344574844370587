package dev.fulcrum.internal.output;

import dev.fulcrum.internal.LocalFiles;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.FileSystem;

/** How a whole result in a {@link Workspace} takes the place of what the output folder holds. */
interface CommitProtocol {
  /** Returns the entries of the output folder, or throws if they may not be replaced. */
  interface Replaceable {
    List<String> entries() throws IOException;
  }

  /**
   * Only local disks and HDFS are known to rename a folder in one step, and never over another. S3A
   * and GCS copy it object by object, and so does ABFS without a hierarchical namespace.
   */
  static CommitProtocol of(FileSystem files) {
    return files instanceof LocalFiles
            || List.of("hdfs", "webhdfs", "swebhdfs").contains(files.getUri().getScheme())
        ? new RenameCommit()
        : new JournalCommit();
  }

  /** Makes the output folder whole again, if another run was killed while it was committing. */
  void recover(Workspace own) throws IOException;

  void commit(Workspace own, boolean overwrite, Replaceable old) throws IOException;

  /** Deletes a workspace, unless the output folder cannot be made whole without it. */
  void discard(Workspace workspace) throws IOException;
}
