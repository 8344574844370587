package dev.fulcrum.internal.output;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Commits on a store whose renames are not atomic. It needs only that one file appears whole, and
 * that listings are up to date.
 *
 * <ol>
 *   <li>A journal in the workspace says that the new result is whole, and what it replaces.
 *   <li>The old {@code _SUCCESS} is deleted, then the rest of the old result, and a mark says so.
 *   <li>The new entries are moved in, {@code _SUCCESS} last.
 * </ol>
 *
 * <p>Every step can be repeated, so the next run finishes for one that was killed. A {@link Lease}
 * keeps two runs from doing this at once. Nothing is renamed onto a name that exists, for the
 * stores disagree on that: S3A refuses a folder that is not empty and fills one that is, while ABFS
 * and GCS move the source inside it.
 */
final class JournalCommit implements CommitProtocol {
  private static final String JOURNAL = "journal.json";
  private static final String CLEARED = "cleared";
  private static final ObjectMapper JSON = new ObjectMapper();

  @Override
  public void recover(Workspace own) throws IOException {
    for (Workspace other : own.others()) {
      if (own.files().exists(other.resolve(JOURNAL))) {
        Lease.holding(own, () -> finishOthers(own));
        return;
      }
    }
  }

  @Override
  public void commit(Workspace own, boolean overwrite, Replaceable old) throws IOException {
    Lease.holding(
        own,
        () -> {
          finishOthers(own);
          List<String> replaced = old.entries();
          try (OutputStream out = own.files().create(own.resolve(JOURNAL))) {
            out.write(JSON.writeValueAsBytes(replaced));
          }
          finish(own, replaced);
        });
  }

  @Override
  public void discard(Workspace workspace) throws IOException {
    if (!workspace.files().exists(workspace.resolve(JOURNAL))) {
      workspace.delete();
    }
  }

  private static void finishOthers(Workspace own) throws IOException {
    for (Workspace other : own.others()) {
      Optional<List<String>> replaced = journal(other);
      // With the mark in place, that run either touched nothing or finished.
      if (replaced.isPresent()
          && !own.files().exists(new Path(own.target(), OutputFolder.SUCCESS))) {
        finish(other, replaced.get());
        other.delete();
      } else {
        other.delete(other.resolve(JOURNAL));
      }
    }
  }

  private static Optional<List<String>> journal(Workspace workspace) throws IOException {
    try (InputStream in = workspace.files().open(workspace.resolve(JOURNAL))) {
      return Optional.of(List.of(JSON.readValue(in, String[].class)));
    } catch (FileNotFoundException | JacksonException e) {
      return Optional.empty();
    }
  }

  private static void finish(Workspace workspace, List<String> replaced) throws IOException {
    FileSystem files = workspace.files();
    Path target = workspace.target();
    if (!files.exists(workspace.resolve(CLEARED))) {
      workspace.delete(new Path(target, OutputFolder.SUCCESS));
      for (String entry : replaced) {
        workspace.delete(new Path(target, entry));
      }
      files.create(workspace.resolve(CLEARED)).close();
    }
    if (!files.mkdirs(target)) {
      throw new IOException("Cannot create " + target);
    }
    moveEntries(workspace, workspace.result(), target);
    workspace.delete(workspace.resolve(JOURNAL));
  }

  private static void moveEntries(Workspace workspace, Path from, Path to) throws IOException {
    FileSystem files = workspace.files();
    // A store may drop a folder along with its last file.
    FileStatus[] entries = files.exists(from) ? files.listStatus(from) : new FileStatus[0];
    Arrays.sort(
        entries,
        Comparator.comparing(entry -> entry.getPath().getName().equals(OutputFolder.SUCCESS)));
    for (FileStatus entry : entries) {
      Path moved = new Path(to, entry.getPath().getName());
      boolean isBegun = files.exists(moved);
      if (isBegun && entry.isDirectory()) {
        moveEntries(workspace, entry.getPath(), moved);
      } else {
        if (isBegun) {
          workspace.delete(moved);
        }
        OutputFolder.rename(files, entry.getPath(), moved);
      }
    }
  }
}
