package dev.holdfast.compat.ehcache;

import dev.holdfast.HoldfastConfiguration;
import dev.holdfast.compat.plan.Durations;
import dev.holdfast.compat.plan.Reading;
import dev.holdfast.compat.plan.Spot;
import dev.holdfast.settings.ListenerSetting;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.EnumSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.EventType;
import org.ehcache.config.CacheConfiguration;
import org.ehcache.config.Eviction;
import org.ehcache.config.ResourcePool;
import org.ehcache.config.ResourceType;
import org.ehcache.config.SizedResourcePool;
import org.ehcache.config.units.MemoryUnit;
import org.ehcache.event.EventFiring;
import org.ehcache.expiry.ExpiryPolicy;
import org.ehcache.impl.config.copy.DefaultCopierConfiguration;
import org.ehcache.impl.config.event.DefaultCacheEventListenerConfiguration;
import org.ehcache.impl.config.loaderwriter.DefaultCacheLoaderWriterConfiguration;
import org.ehcache.impl.config.serializer.DefaultSerializerConfiguration;
import org.ehcache.impl.internal.classes.ClassInstanceConfiguration;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.config.ConfigurationElementState;
import org.ehcache.jsr107.config.Jsr107CacheConfiguration;
import org.ehcache.spi.loaderwriter.WriteBehindConfiguration;
import org.ehcache.spi.service.ServiceConfiguration;

/**
 * Turns an {@code Eh107Configuration} into Holdfast's. As in Ehcache, it is like a declared cache.
 */
public final class EhcacheObject {
  /** Ehcache reads from disk whatever it has written. */
  static final String ANYTHING = "*, maxbytes=999999999, maxdepth=999999999";

  private static final Pattern TUNING =
      Pattern.compile(
          "Default(SizeOfEngine|CacheEventDispatcher|EventSource|ResilienceStrategy)Configuration|OffHeapDiskStoreConfiguration");

  private final CacheConfiguration<?, ?> given;
  private final HoldfastConfiguration<Object, Object> made = new HoldfastConfiguration<>();
  private final Spot spot;
  private final Reading reading;

  private EhcacheObject(CacheConfiguration<?, ?> given, Spot spot, Reading reading) {
    this.given = given;
    this.spot = spot;
    this.reading = reading;
  }

  @SuppressWarnings("unchecked") // It has the given one's types.
  public static <K, V> HoldfastConfiguration<K, V> adopt(
      Configuration<K, V> foreign, Spot spot, Reading reading) {
    CacheConfiguration<?, ?> given = insideOf(foreign, spot);
    return ((HoldfastConfiguration<K, V>) new EhcacheObject(given, spot, reading).adopt())
        .setTypes(foreign.getKeyType(), foreign.getValueType());
  }

  static boolean hasValueCopier(Configuration<?, ?> foreign) {
    return insideOf(foreign, new Spot("A configuration", false)).getServiceConfigurations().stream()
        .anyMatch(
            service ->
                service instanceof DefaultCopierConfiguration<?> copier
                    && copier.getType() == DefaultCopierConfiguration.Type.VALUE);
  }

  /** What {@code fromEhcacheCacheConfiguration} returns has no public way in. */
  private static CacheConfiguration<?, ?> insideOf(Configuration<?, ?> foreign, Spot spot) {
    try {
      if (foreign instanceof Eh107Configuration<?, ?> shown) {
        return shown.unwrap(CacheConfiguration.class);
      }
      Method getter = foreign.getClass().getDeclaredMethod("getCacheConfiguration");
      getter.setAccessible(true);
      return (CacheConfiguration<?, ?>) getter.invoke(foreign);
    } catch (ReflectiveOperationException | RuntimeException e) {
      throw spot.refusal(
          "its %s cannot be read (%s); give a HoldfastConfiguration"
              .formatted(foreign.getClass().getName(), e));
    }
  }

  private HoldfastConfiguration<Object, Object> adopt() {
    given
        .getResourcePools()
        .getResourceTypeSet()
        .forEach(type -> addPool(type, given.getResourcePools().getPoolForResource(type)));
    made.setStatisticsEnabled(true).setStoreByValue(made.isUnboundedByDefault());
    addExpiry(given.getExpiryPolicy());
    given.getServiceConfigurations().forEach(this::addService);
    if (given.getEvictionAdvisor() != null
        && !given.getEvictionAdvisor().equals(Eviction.noAdvice())) {
      reading.tunes("an eviction advisor", spot);
    }
    return made;
  }

  private void addPool(ResourceType<?> type, ResourcePool pool) {
    if (!(type instanceof ResourceType.Core core) || !(pool instanceof SizedResourcePool sized)) {
      throw spot.refusal(
          "Holdfast has nothing like its pool "
              + pool
              + "; give it heap, off-heap or disk, or share it through dev.holdfast:holdfast-redis");
    }
    if (!(sized.getUnit() instanceof MemoryUnit unit)) {
      made.setMaxSize(sized.getSize() == Long.MAX_VALUE ? 0 : sized.getSize());
      return;
    }
    long bytes = unit.toBytes(sized.getSize());
    switch (core) {
      case HEAP -> made.setMaxMemory(bytes);
      case OFFHEAP -> made.setOffHeap(bytes);
      case DISK -> made.setDisk(bytes).setPersistent(sized.isPersistent()).setDiskAllow(ANYTHING);
    }
  }

  /**
   * The builder's two plain policies are private classes, which answer without looking at the
   * entry.
   */
  @SuppressWarnings("NullAway")
  private void addExpiry(ExpiryPolicy<?, ?> policy) {
    String kind =
        policy.getClass().getName().replace("org.ehcache.config.builders.ExpiryPolicyBuilder$", "");
    if (policy.equals(ExpiryPolicy.NO_EXPIRY)) {
      return;
    } else if (kind.equals("TimeToLiveExpiryPolicy")) {
      made.setExpireAfterWrite(Durations.fitted(policy.getExpiryForCreation(null, null)));
    } else if (kind.equals("TimeToIdleExpiryPolicy")) {
      made.setExpireAfterAccess(Durations.fitted(policy.getExpiryForCreation(null, null)));
    } else {
      made.setExpiryPolicyFactory(() -> new EhcacheExpiry(policy));
    }
  }

  private void addService(ServiceConfiguration<?, ?> service) {
    if (service instanceof DefaultCacheEventListenerConfiguration listener) {
      addListener(listener);
    } else if (service instanceof DefaultCacheLoaderWriterConfiguration source) {
      EhcacheLoaderWriter adapted = new EhcacheLoaderWriter(instanceOf(source));
      Factory<EhcacheLoaderWriter> both = () -> adapted;
      made.setCacheLoaderFactory(both)
          .setReadThrough(true)
          .setCacheWriterFactory(both)
          .setWriteThrough(true);
    } else if (service instanceof DefaultCopierConfiguration<?> copier) {
      addCopier(copier);
    } else if (service instanceof DefaultSerializerConfiguration<?> serializer) {
      boolean ofKeys = serializer.getType() == DefaultSerializerConfiguration.Type.KEY;
      reading.replaceCopier(
          serializer.getClazz().getName(),
          ofKeys ? given.getKeyType() : given.getValueType(),
          spot);
    } else if (service instanceof Jsr107CacheConfiguration beans) {
      made.setStatisticsEnabled(beans.isStatisticsEnabled() != ConfigurationElementState.DISABLED);
      made.setManagementEnabled(beans.isManagementEnabled() == ConfigurationElementState.ENABLED);
    } else if (service instanceof WriteBehindConfiguration) {
      throw spot.refusal(Unsupported.WRITE_BEHIND);
    } else if (TUNING.matcher(service.getClass().getSimpleName()).matches()) {
      reading.tunes(service.getClass().getSimpleName(), spot);
    } else {
      throw spot.refusal(
          "Holdfast has nothing like its "
              + service.getClass().getName()
              + "; remove that if the cache can do without");
    }
  }

  private void addListener(DefaultCacheEventListenerConfiguration listener) {
    Set<EventType> types = EnumSet.noneOf(EventType.class);
    Stream.of(EventType.values())
        .filter(
            type -> listener.fireOn().contains(org.ehcache.event.EventType.valueOf(type.name())))
        .forEach(types::add);
    boolean evictions = listener.fireOn().contains(org.ehcache.event.EventType.EVICTED);
    made.addCacheEntryListenerConfiguration(
        new MutableCacheEntryListenerConfiguration<Object, Object>(
            () -> EhcacheListener.of(instanceOf(listener), evictions),
            new ListenerSetting.OfTypes(types, null),
            /* isOldValueRequired= */ true,
            listener.firingMode() == EventFiring.SYNCHRONOUS));
  }

  private void addCopier(DefaultCopierConfiguration<?> copier) {
    String name = copier.getClazz().getName();
    boolean ofKeys = copier.getType() == DefaultCopierConfiguration.Type.KEY;
    if (!name.equals(Copiers.IDENTITY) && (ofKeys || !name.equals(Copiers.SERIALIZING))) {
      reading.replaceCopier(name, ofKeys ? null : given.getValueType(), spot);
    }
    if (!ofKeys) {
      made.setStoreByValue(!name.equals(Copiers.IDENTITY));
    }
  }

  private Object instanceOf(ClassInstanceConfiguration<?> configured) {
    if (configured.getInstance() != null) {
      return configured.getInstance();
    }
    for (Constructor<?> constructor : configured.getClazz().getConstructors()) {
      try {
        return constructor.newInstance(configured.getArguments());
      } catch (IllegalArgumentException otherParameters) {
        // The next may take them.
      } catch (ReflectiveOperationException e) {
        throw new CacheException(
            spot.text() + ": " + configured.getClazz().getName() + " failed to start", e);
      }
    }
    throw spot.refusal(
        configured.getClazz().getName()
            + " has no public constructor for its arguments; give an instance");
  }
}
