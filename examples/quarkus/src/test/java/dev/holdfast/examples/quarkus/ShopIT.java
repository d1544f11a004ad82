package dev.holdfast.examples.quarkus;

import io.quarkus.test.junit.QuarkusIntegrationTest;

/** Runs the same tests against the packaged application, in a JVM of its own. */
@QuarkusIntegrationTest
class ShopIT extends ShopTest {}
