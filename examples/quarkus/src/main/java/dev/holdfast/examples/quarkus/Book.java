package dev.holdfast.examples.quarkus;

import jakarta.persistence.Cacheable;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** An entity in Hibernate's second-level cache. */
@Entity
@Cacheable
public class Book {
  @Id long id;

  @Column(unique = true)
  String title = "";
}
