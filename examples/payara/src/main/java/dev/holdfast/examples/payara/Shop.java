package dev.holdfast.examples.payara;

import jakarta.ws.rs.ApplicationPath;
import jakarta.ws.rs.core.Application;

/** Serves the resources at the WAR's context root. */
@ApplicationPath("/")
public class Shop extends Application {}
