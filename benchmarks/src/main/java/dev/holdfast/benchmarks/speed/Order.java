package dev.holdfast.benchmarks.speed;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** The value that is stored by value: an ordinary mutable class, such as an application caches. */
final class Order implements Serializable {
  private static final long serialVersionUID = 1;

  long id;
  String customer;

  @SuppressWarnings("serial") // An ArrayList.
  List<String> items;

  Order(long id) {
    this.id = id;
    this.customer = "customer " + id;
    this.items = new ArrayList<>(List.of("book " + id, "lamp " + id, "rope " + id));
  }
}
