package dev.holdfast.examples.spring;

import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The HTTP interface. */
@RestController
class BookController {
  private final Books books;

  BookController(Books books) {
    this.books = books;
  }

  @GetMapping("/books/{id}")
  Book book(@PathVariable int id) {
    return books.find(id);
  }

  @PutMapping("/books/{id}/price")
  @ResponseStatus(HttpStatus.NO_CONTENT)
  void setPrice(@PathVariable int id, @RequestParam int cents) {
    books.setPrice(id, cents);
  }
}
