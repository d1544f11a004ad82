/**
 * Reads {@code holdfast.*} settings and applies them to a cache's configuration. {@link
 * dev.holdfast.settings.Settings} is the way in, and {@code SettingTable} lists what can be set.
 */
@NullMarked
package dev.holdfast.settings;

import org.jspecify.annotations.NullMarked;
