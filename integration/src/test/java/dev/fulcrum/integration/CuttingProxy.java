package dev.fulcrum.integration;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Stands between a client and a mock store on loopback. Once a run has begun to commit, it lets a
 * given number of its changes through, and ends the run before the next one reaches the store.
 */
final class CuttingProxy implements AutoCloseable {
  private static final Pattern CHANGE = Pattern.compile("(PUT|POST|DELETE) /\\S* HTTP/1\\.1");

  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private boolean isCommitting;
  private int changesLeft = Integer.MAX_VALUE;
  private Runnable kill = () -> {};

  CuttingProxy(int storePort) throws IOException {
    threads.execute(
        () -> {
          try {
            while (true) {
              Socket client = server.accept();
              Socket store = new Socket(InetAddress.getLoopbackAddress(), storePort);
              threads.execute(() -> pump(client, store));
              threads.execute(() -> pump(store, client));
            }
          } catch (IOException e) {
            // The proxy was closed.
          }
        });
  }

  int port() {
    return server.getLocalPort();
  }

  synchronized void cutAfter(int changes, Runnable killer) {
    isCommitting = false;
    changesLeft = changes;
    kill = killer;
  }

  /** Lets everything through again, and returns whether anything was cut. */
  synchronized boolean reopen() {
    boolean wasCut = changesLeft < 0;
    changesLeft = Integer.MAX_VALUE;
    return wasCut;
  }

  @Override
  public void close() throws IOException {
    server.close();
    threads.shutdownNow();
  }

  private synchronized boolean passes(String start) {
    Matcher request = CHANGE.matcher(start);
    if (!request.lookingAt()) {
      return true;
    }
    isCommitting |= request.group().contains("/lease ");
    if (isCommitting && --changesLeft == -1) {
      kill.run();
    }
    return changesLeft >= 0;
  }

  private void pump(Socket from, Socket to) {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[1 << 16];
      for (int count; (count = from.getInputStream().read(buffer)) > 0; ) {
        if (!passes(new String(buffer, 0, Math.min(count, 1_000), ISO_8859_1))) {
          from.getOutputStream()
              .write(
                  "HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"
                      .getBytes(ISO_8859_1));
          return;
        }
        to.getOutputStream().write(buffer, 0, count);
      }
    } catch (IOException e) {
      // The other side hung up.
    }
  }
}
