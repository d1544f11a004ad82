package dev.holdfast.stress;

import dev.holdfast.Releasable;
import java.util.concurrent.atomic.AtomicInteger;

/** A value that counts its releases. */
public final class Resource implements Releasable {
  private final int number;
  private final AtomicInteger releases = new AtomicInteger();

  public Resource(int number) {
    this.number = number;
  }

  public int number() {
    return number;
  }

  public int releases() {
    return releases.get();
  }

  @Override
  public void removedFromCache() {
    releases.incrementAndGet();
  }
}
