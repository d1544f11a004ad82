package dev.holdfast.examples.spring;

import java.io.Serializable;

/** JCache stores copies unless told otherwise, so what is cached must be serializable. */
record Book(int id, String title, int cents, String category) implements Serializable {}
