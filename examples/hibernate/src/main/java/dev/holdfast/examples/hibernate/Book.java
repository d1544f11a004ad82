package dev.holdfast.examples.hibernate;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;

/**
 * Its price must never be stale, so the cached row is locked while a transaction changes it. It has
 * no {@code @Version}: with one, Hibernate can cache the older of two updates that overlap.
 */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
@NaturalIdCache
public class Book {
  @Id @GeneratedValue private long id;
  @NaturalId private String isbn;
  private String title;
  private int cents;

  @ManyToOne(fetch = FetchType.LAZY, optional = false)
  private Author author;

  @ManyToOne(fetch = FetchType.LAZY, optional = false)
  private Genre genre;

  @SuppressWarnings("NullAway.Init") // Hibernate sets the fields.
  protected Book() {}

  Book(String isbn, String title, int cents, Author author, Genre genre) {
    this.isbn = isbn;
    this.title = title;
    this.cents = cents;
    this.author = author;
    this.genre = genre;
  }

  public long getId() {
    return id;
  }

  public String getIsbn() {
    return isbn;
  }

  public String getTitle() {
    return title;
  }

  public int getCents() {
    return cents;
  }

  public void setCents(int cents) {
    this.cents = cents;
  }

  public Author getAuthor() {
    return author;
  }

  public Genre getGenre() {
    return genre;
  }
}
