package dev.holdfast.examples.quarkus;

import jakarta.inject.Inject;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;

/** The shop's books. */
@Path("books")
public class BookResource {
  @Inject Catalog catalog;

  @GET
  public String search(@QueryParam("title") @DefaultValue("") String text) {
    return String.join("\n", catalog.search(text));
  }

  @GET
  @Path("{id}")
  public String title(@PathParam("id") long id) {
    return catalog.title(id).orElseThrow(NotFoundException::new);
  }

  @PUT
  @Path("{id}")
  public void rename(@PathParam("id") long id, String title) {
    catalog.rename(id, title);
  }
}
