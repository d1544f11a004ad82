package dev.holdfast.behaviour;

import java.lang.management.ManagementFactory;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** JCache's MBeans on the platform server. */
final class Beans {
  static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

  private Beans() {}

  static ObjectName name(String type, String manager, String cache) {
    try {
      return new ObjectName(
          "javax.cache:type=%s,CacheManager=%s,Cache=%s".formatted(type, manager, cache));
    } catch (JMException e) {
      throw new IllegalArgumentException(e);
    }
  }

  /** Returns the MBeans of the managers whose URI starts as {@link Fixture}'s does. */
  static Set<ObjectName> registered() {
    return SERVER.queryNames(name("*", "urn.behaviour*", "*"), null);
  }

  static Object attribute(ObjectName name, String attribute) {
    try {
      return SERVER.getAttribute(name, attribute);
    } catch (JMException e) {
      throw new AssertionError("Cannot read " + attribute + " of " + name, e);
    }
  }
}
