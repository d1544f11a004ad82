package dev.holdfast.settings.nested;

/** Stands in for Spring Boot's handler. The JDK finds it by its package's name. */
public class Handler extends dev.holdfast.settings.vfs.Handler {}
