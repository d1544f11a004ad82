package dev.holdfast.jcache;

import dev.holdfast.core.Log;
import java.lang.management.ManagementFactory;
import java.net.URI;
import javax.cache.CacheException;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/**
 * One MBean's place on the platform server, under the name that JCache prescribes. Characters that
 * JMX rejects become dots, and a name that is taken gets a suffix. Its cache serializes the calls.
 */
final class BeanRegistration {
  private final String type;
  private final URI managerUri;
  private final String cacheName;
  private final Object bean;
  private @Nullable ObjectName registeredAs;

  BeanRegistration(String type, URI managerUri, String cacheName, Object bean) {
    this.type = type;
    this.managerUri = managerUri;
    this.cacheName = cacheName;
    this.bean = bean;
  }

  void setRegistered(boolean registered) {
    try {
      if (registered && registeredAs == null) {
        registeredAs = register();
      } else if (!registered && registeredAs != null) {
        ObjectName name = registeredAs;
        registeredAs = null;
        ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
      }
    } catch (InstanceNotFoundException e) {
      // Somebody else has unregistered it.
    } catch (JMException e) {
      throw new CacheException(Log.about(cacheName, "JMX refused its " + type + " MBean"), e);
    }
  }

  private ObjectName register() throws JMException {
    String plain =
        "javax.cache:type=%s,CacheManager=%s,Cache=%s"
            .formatted(type, safe(managerUri.toString()), safe(cacheName));
    for (int number = 1; ; number++) {
      ObjectName name = new ObjectName(number == 1 ? plain : plain + "-" + number);
      try {
        ManagementFactory.getPlatformMBeanServer().registerMBean(bean, name);
        return name;
      } catch (InstanceAlreadyExistsException taken) {
        // Another cache's name or URI comes to the same; try the next suffix.
      }
    }
  }

  private static String safe(String text) {
    return text.replaceAll("[,:=\n*?\"]", ".");
  }
}
