package dev.holdfast.testing;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Collects what Holdfast logs, and keeps it off the console, until closed. */
public final class Warnings extends Handler implements AutoCloseable {
  private final Logger logger = Logger.getLogger("dev.holdfast");
  private final boolean usedParent = logger.getUseParentHandlers();
  private final Queue<LogRecord> records = new ConcurrentLinkedQueue<>();

  public Warnings() {
    logger.addHandler(this);
    logger.setUseParentHandlers(false);
  }

  /** Returns the records that name the cache. */
  public List<LogRecord> about(String cacheName) {
    return records.stream()
        .filter(each -> each.getMessage().contains('"' + cacheName + '"'))
        .toList();
  }

  public List<String> messages() {
    return records.stream().map(LogRecord::getMessage).toList();
  }

  @Override
  public void publish(LogRecord logged) {
    records.add(logged);
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    logger.removeHandler(this);
    logger.setUseParentHandlers(usedParent);
  }
}
