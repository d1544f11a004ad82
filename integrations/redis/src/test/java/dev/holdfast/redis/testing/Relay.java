package dev.holdfast.redis.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;

/** The network between a node and a test's server, which the test can slow or cut. */
public final class Relay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private volatile int target;
  private volatile CountDownLatch replies = new CountDownLatch(0);
  private volatile boolean refusing;

  public Relay(Server server) throws IOException {
    target = server.port;
    daemon(this::accept);
  }

  public String address() {
    return Server.HOST + ":" + listener.getLocalPort();
  }

  /** Sends new connections to another server, as a name does whose address has changed. */
  public void leadTo(Server server) {
    target = server.port;
  }

  /** Lets requests through, and keeps back all that the server sends. */
  public void holdReplies() {
    replies = new CountDownLatch(1);
  }

  /** Closes the present connections, losing what was kept back. */
  public void cut() {
    sockets.forEach(Relay::closeQuietly);
    replies.countDown();
  }

  /** Like {@link #cut}, and hangs up on new connections too. */
  public void cutAndRefuse() {
    refusing = true;
    cut();
  }

  public void mend() {
    refusing = false;
    replies.countDown();
  }

  private void accept() {
    try {
      while (true) {
        Socket client = listener.accept();
        sockets.add(client);
        if (refusing) {
          client.close();
          continue;
        }
        Socket server = new Socket(InetAddress.getLoopbackAddress(), target);
        sockets.add(server);
        daemon(() -> pump(client, server, false));
        daemon(() -> pump(server, client, true));
      }
    } catch (IOException closed) {
      cut();
    }
  }

  private void pump(Socket from, Socket to, boolean carriesReplies) {
    byte[] buffer = new byte[1 << 16];
    try (from;
        to) {
      to.setTcpNoDelay(true);
      for (int read; (read = from.getInputStream().read(buffer)) > 0; ) {
        if (carriesReplies) {
          replies.await();
        }
        to.getOutputStream().write(buffer, 0, read);
      }
    } catch (IOException | InterruptedException cut) {
      // Both ends are closed now.
    }
  }

  private static void daemon(Runnable work) {
    Thread thread = new Thread(work, "relay");
    thread.setDaemon(true);
    thread.start();
  }

  private static void closeQuietly(Socket socket) {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    cut();
  }
}
