package dev.fulcrum.internal.output;

import java.io.IOException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Commits by two atomic renames: the old result into the workspace, and the new one out of it. A
 * run that is killed between them leaves no folder, and the next run puts the old one back. A
 * rename never replaces anything, so two runs cannot mix.
 */
final class RenameCommit implements CommitProtocol {
  private static final int TRIES = 10;

  @Override
  public void recover(Workspace own) throws IOException {
    for (Workspace other : own.others()) {
      restore(other);
    }
  }

  @Override
  public void commit(Workspace own, boolean overwrite, Replaceable old) throws IOException {
    for (int tries = 0; tries < TRIES; tries++) {
      // Another run may have finished since this one began.
      old.entries();
      if (replace(own, overwrite)) {
        return;
      }
    }
    restore(own);
    throw new IOException("folders cannot be renamed there");
  }

  @Override
  public void discard(Workspace workspace) throws IOException {
    if (restore(workspace)) {
      dropOld(workspace);
      workspace.delete();
    }
  }

  /** Returns false if a rename failed, as it does when another run gets there first. */
  private static boolean replace(Workspace own, boolean overwrite) throws IOException {
    FileSystem files = own.files();
    Path target = own.target();
    if (files.exists(target)) {
      if (!overwrite && files.exists(new Path(target, OutputFolder.SUCCESS))) {
        return false;
      }
      dropOld(own);
      if (!files.mkdirs(old(own).getParent()) || !files.rename(target, old(own).getParent())) {
        return false;
      }
    }
    return files.rename(own.result(), target.getParent());
  }

  /** Returns false if the only copy of a result is still in the workspace. */
  private static boolean restore(Workspace workspace) throws IOException {
    FileSystem files = workspace.files();
    return !files.exists(new Path(old(workspace), OutputFolder.SUCCESS))
        || files.exists(workspace.target())
        || files.rename(old(workspace), workspace.target().getParent());
  }

  /** The mark goes first, so that what is half deleted is never restored. */
  private static void dropOld(Workspace workspace) throws IOException {
    workspace.delete(new Path(old(workspace), OutputFolder.SUCCESS));
    workspace.delete(old(workspace));
  }

  private static Path old(Workspace workspace) {
    return workspace.resolve("old/" + workspace.target().getName());
  }
}
