package dev.holdfast.examples.spring;

import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.ResponseStatus;

/** Passes through the cache unchanged, and is not cached. */
@ResponseStatus(HttpStatus.NOT_FOUND)
class NoSuchBookException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  NoSuchBookException(int id) {
    super("No book has the id " + id);
  }
}
