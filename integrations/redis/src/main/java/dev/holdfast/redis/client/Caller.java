package dev.holdfast.redis.client;

/**
 * The cache that a request is for.
 *
 * @param patient whether it waits for a server that may be back within the timeout; a cache that
 *     has somewhere else to turn does not
 */
public record Caller(String cacheName, boolean patient) {}
