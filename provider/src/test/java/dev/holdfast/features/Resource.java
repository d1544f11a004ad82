package dev.holdfast.features;

import dev.holdfast.Releasable;
import java.util.concurrent.atomic.AtomicInteger;

/** A value that counts its releases. */
final class Resource implements Releasable {
  private final AtomicInteger releases = new AtomicInteger();

  @Override
  public void removedFromCache() {
    releases.incrementAndGet();
  }

  int releases() {
    return releases.get();
  }
}
