package dev.holdfast.jcache.manager;

import dev.holdfast.runtime.Log;
import java.lang.management.ManagementFactory;
import java.net.URI;
import javax.cache.CacheException;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.ObjectName;
import javax.management.StandardMBean;
import org.jspecify.annotations.Nullable;

/**
 * One MBean's place on the platform server, under the name that JCache prescribes. Characters that
 * JMX rejects become dots, and a name that is taken gets a suffix. Its cache serializes the calls.
 */
final class BeanRegistration extends StandardMBean {
  private final String type;
  private final URI managerUri;
  private final String cacheName;
  private volatile @Nullable ObjectName registeredAs;

  <T> BeanRegistration(String type, URI managerUri, String cacheName, T bean, Class<T> view) {
    super(bean, view, true);
    this.type = type;
    this.managerUri = managerUri;
    this.cacheName = cacheName;
  }

  void setRegistered(boolean registered) {
    ObjectName name = registeredAs;
    try {
      if (registered && name == null) {
        registeredAs = register();
      } else if (!registered && name != null) {
        ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
      }
    } catch (InstanceNotFoundException e) {
      registeredAs = null; // Somebody else got there first.
    } catch (JMException e) {
      throw new CacheException(Log.about(cacheName, "JMX refused its " + type + " MBean"), e);
    }
  }

  /** Whoever unregistered the bean, its name may now go to another cache. */
  @Override
  public void postDeregister() {
    super.postDeregister();
    registeredAs = null;
  }

  private ObjectName register() throws JMException {
    String plain =
        "javax.cache:type=%s,CacheManager=%s,Cache=%s"
            .formatted(type, safe(managerUri.toString()), safe(cacheName));
    for (int number = 1; ; number++) {
      ObjectName name = new ObjectName(number == 1 ? plain : plain + "-" + number);
      try {
        ManagementFactory.getPlatformMBeanServer().registerMBean(this, name);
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
