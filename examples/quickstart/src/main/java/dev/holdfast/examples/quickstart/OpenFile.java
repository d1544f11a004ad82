package dev.holdfast.examples.quickstart;

import dev.holdfast.Releasable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.function.Consumer;

/** A file that many threads can read. It has no {@code close}: only the cache knows when to. */
public final class OpenFile implements Releasable {
  private final Path path;
  private final Consumer<String> log;

  /** Not a FileChannel, which one interrupted reader would close for all. */
  private final RandomAccessFile file;

  OpenFile(Path path, Consumer<String> log) throws IOException {
    this.path = path;
    this.log = log;
    this.file = new RandomAccessFile(path.toFile(), "r");
    log.accept("opened " + path.getFileName());
  }

  /** Returns the bytes at a position; fewer than asked for if the file ends first. */
  public synchronized byte[] read(long position, int length) throws IOException {
    byte[] bytes = new byte[(int) Math.max(0, Math.min(length, file.length() - position))];
    file.seek(position);
    file.readFully(bytes);
    return bytes;
  }

  /** The cache calls this once, after the file has left it and its last lease has closed. */
  @Override
  public void removedFromCache() {
    try {
      file.close();
    } catch (IOException e) {
      throw new UncheckedIOException("Could not close " + path, e);
    }
    log.accept("closed " + path.getFileName());
  }
}
