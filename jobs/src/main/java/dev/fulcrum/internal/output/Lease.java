package dev.fulcrum.internal.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * Lets one run at a time change an output folder, on a store that has no lock. A run writes a file
 * into its workspace and then looks for any other run's. Of two that do so at once, at least one
 * sees the other, and steps back. The holder rewrites its file as a heartbeat, so that a lease
 * which a run on another machine died with can be told, without comparing clocks.
 */
final class Lease {
  /** The Hadoop setting for how long a lease lasts without a heartbeat. */
  static final String EXPIRY_MILLIS = "fulcrum.output.leaseMillis";

  private static final String FILE = "lease";
  private static final int HEARTBEATS_PER_EXPIRY = 12;
  private static final int POLL_MILLIS = 100;

  interface Work {
    void run() throws IOException;
  }

  private Lease() {}

  @SuppressWarnings("FutureReturnValueIgnored")
  static void holding(Workspace own, Work work) throws IOException {
    long expiry = own.files().getConf().getLong(EXPIRY_MILLIS, 60_000);
    ScheduledExecutorService heart = Executors.newSingleThreadScheduledExecutor();
    try {
      acquire(own, expiry);
      long period = expiry / HEARTBEATS_PER_EXPIRY;
      heart.scheduleWithFixedDelay(() -> beat(own), period, period, TimeUnit.MILLISECONDS);
      try {
        work.run();
      } finally {
        heart.shutdown();
        heart.awaitTermination(expiry, TimeUnit.MILLISECONDS);
        own.delete(own.resolve(FILE));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Cannot wait for another run to finish writing");
    }
  }

  private static void acquire(Workspace own, long expiry) throws IOException, InterruptedException {
    while (true) {
      write(own);
      Optional<Workspace> holder = holder(own.others());
      if (holder.isEmpty()) {
        return;
      }
      own.delete(own.resolve(FILE));
      awaitEnd(holder.get(), expiry);
    }
  }

  private static Optional<Workspace> holder(List<Workspace> others) throws IOException {
    for (Workspace other : others) {
      if (!other.isOwnerDead() && other.files().exists(other.resolve(FILE))) {
        return Optional.of(other);
      }
    }
    return Optional.empty();
  }

  /** Waits for random times, so that two runs which both stepped back do not meet again. */
  private static void awaitEnd(Workspace holder, long expiry)
      throws IOException, InterruptedException {
    Optional<String> last = Optional.empty();
    long changed = System.nanoTime();
    while (TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - changed) < expiry) {
      Thread.sleep(ThreadLocalRandom.current().nextInt(2 * POLL_MILLIS));
      Optional<String> now = read(holder);
      if (now.isEmpty() || holder.isOwnerDead()) {
        return;
      }
      if (!now.equals(last)) {
        last = now;
        changed = System.nanoTime();
      }
    }
    holder.delete(holder.resolve(FILE));
  }

  /** Empty if the lease is gone, or is being rewritten just now. */
  private static Optional<String> read(Workspace holder) throws IOException {
    try (InputStream in = holder.files().open(holder.resolve(FILE))) {
      return Optional.of(new String(in.readAllBytes(), UTF_8));
    } catch (AccessDeniedException e) {
      throw e;
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static void write(Workspace own) throws IOException {
    try (OutputStream out = own.files().create(own.resolve(FILE))) {
      out.write(UUID.randomUUID().toString().getBytes(UTF_8));
    }
  }

  private static void beat(Workspace own) {
    try {
      write(own);
    } catch (IOException e) {
      LoggerFactory.getLogger(Lease.class).warn("Cannot renew the lease on the output folder", e);
    }
  }
}
