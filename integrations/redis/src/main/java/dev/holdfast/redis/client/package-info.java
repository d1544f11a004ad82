/** Talks to a server, a Sentinel group or a cluster. It knows nothing of entries. Not an API. */
@NullMarked
package dev.holdfast.redis.client;

import org.jspecify.annotations.NullMarked;
