package dev.holdfast.examples.payara;

import fish.payara.cdi.jsr107.impl.NamedCache;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import javax.cache.Cache;

/** The shop's books. */
@Path("books/{id}")
@Produces(MediaType.TEXT_PLAIN)
@RequestScoped
public class BookResource {
  @Inject Catalog catalog;

  /** Payara's own annotation, as in an application that was written for Hazelcast. */
  @Inject
  @NamedCache(
      cacheName = "prices",
      keyClass = Long.class,
      valueClass = Long.class,
      readThrough = true,
      cacheLoaderFactoryClass = PriceLoader.class)
  Cache<Long, Long> prices;

  @GET
  public String title(@PathParam("id") long id) {
    String title = catalog.title(id);
    if (title == null) {
      throw new NotFoundException();
    }
    return title;
  }

  @GET
  @Path("price")
  public long priceInCents(@PathParam("id") long id) {
    return prices.get(id);
  }

  @PUT
  public void rename(@PathParam("id") long id, String title) {
    catalog.rename(id, title);
  }

  @DELETE
  public void withdraw(@PathParam("id") long id) {
    catalog.withdraw(id);
  }
}
