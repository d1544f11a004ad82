package dev.holdfast.model;

import dev.holdfast.EntryOptions;
import dev.holdfast.RemovalCause;
import dev.holdfast.Reservation;
import dev.holdfast.model.Contents.Item;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import javax.cache.integration.CacheLoaderException;

/** A reservation in the reference cache, which has one at a time and never waits for it. */
final class ReferenceReservation implements Reservation<String, Value> {
  private final Contents contents;
  private final String key;
  private final boolean owner;
  private Value value;
  private Throwable failure;

  ReferenceReservation(Contents contents, String key) {
    this.contents = contents;
    this.key = key;
    Item found = contents.read(key);
    this.value = contents.valueOf(found);
    this.owner = found == null && contents.reserved.add(key);
  }

  @Override
  public String key() {
    return key;
  }

  @Override
  public boolean isOwner() {
    return owner;
  }

  @Override
  public State state() {
    return value != null ? State.SUCCEEDED : failure != null ? State.FAILED : State.WAITING;
  }

  @Override
  public void fill(Value filling) {
    fill(filling, EntryOptions.defaults());
  }

  @Override
  public void fill(Value filling, EntryOptions options) {
    value = contents.copy(filling);
    if (contents.reserved.remove(key)) {
      contents.store(key, value, options, true);
    } else {
      contents.unstored(key, value, RemovalCause.REMOVED);
    }
  }

  @Override
  public void fail(Throwable cause) {
    value = contents.reserved.remove(key) ? contents.valueOf(contents.standIn(key)) : null;
    failure = value == null ? cause : null;
  }

  @Override
  public Value await() {
    if (failure != null) {
      throw new CacheLoaderException(failure);
    }
    return contents.copy(value);
  }

  @Override
  public Value await(Duration timeout) {
    return await();
  }

  @Override
  public CompletableFuture<Value> toFuture() {
    return CompletableFuture.supplyAsync(this::await, Runnable::run);
  }

  @Override
  public void close() {
    if (state() == State.WAITING) {
      fail(new CancellationException());
    }
  }
}
