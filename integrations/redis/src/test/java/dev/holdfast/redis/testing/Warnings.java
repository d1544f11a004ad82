package dev.holdfast.redis.testing;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Collects what caches warn of, until it is closed. */
public final class Warnings implements AutoCloseable {
  private final Logger logger = Logger.getLogger("dev.holdfast");
  private final List<String> logged = new CopyOnWriteArrayList<>();

  public Warnings() {
    logger.setLevel(Level.WARNING);
    logger.setFilter(line -> !logged.add(line.getMessage()));
  }

  public List<String> about(String words) {
    return logged.stream().filter(line -> line.contains(words)).toList();
  }

  @Override
  public void close() {
    logger.setFilter(null);
    logger.setLevel(null);
  }
}
