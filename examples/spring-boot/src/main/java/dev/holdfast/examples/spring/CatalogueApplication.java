package dev.holdfast.examples.spring;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;

/** Holdfast's starter makes the caches, with the settings in application.yml. */
@SpringBootApplication
@EnableCaching
public class CatalogueApplication {

  public static void main(String[] args) {
    SpringApplication.run(CatalogueApplication.class, args);
  }
}
