/** The manager, which makes, finds and closes caches, and their MBeans. */
@NullMarked
package dev.holdfast.jcache.manager;

import org.jspecify.annotations.NullMarked;
