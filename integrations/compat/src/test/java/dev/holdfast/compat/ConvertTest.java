package dev.holdfast.compat;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasItems;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.stringContainsInOrder;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.HoldfastConfiguration;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ConvertTest {
  @RegisterExtension final Rig rig = new Rig();

  static Stream<String> files() {
    return Stream.concat(Samples.EHCACHE.stream().map(Rig::config), Samples.CAFFEINE.stream());
  }

  private List<Object> cachesOn(Path file) {
    try (CacheManager manager = rig.holdfast(file, "holdfast.fallback.declare-caches=false")) {
      return Samples.cachesOf(manager, manager.getCacheNames()).values().stream()
          .<Object>map(
              cache -> {
                HoldfastConfiguration<?, ?> shown = Rig.configurationOf(cache);
                return Arrays.asList(
                    cache.getName(),
                    Samples.commonTraitsOf(cache),
                    shown.getMaxSize(),
                    shown.getMaxMemory(),
                    shown.getOffHeap(),
                    shown.getDisk(),
                    shown.isPersistent(),
                    shown.getDialect(),
                    shown.getExpiryPolicyFactory(),
                    shown.getExpireAfterWrite(),
                    shown.getExpireAfterAccess());
              })
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("files")
  void whatItPrintsGivesTheSameCaches(String text) {
    Path original = rig.write("original.conf", text);
    assertThat(
        cachesOn(rig.write("holdfast.properties", Convert.toProperties(original))),
        is(cachesOn(original)));
    assertThat(rig.warnings.messages(), is(empty()));
  }

  @ParameterizedTest
  @MethodSource("files")
  void codeKeepsTheBoundTypesAndReferencesThatItAsksFor(String text) {
    Path converted =
        rig.write("holdfast.properties", Convert.toProperties(rig.write("original.conf", text)));
    var code =
        new HoldfastConfiguration<Long, Long>()
            .setTypes(Long.class, Long.class)
            .setMaxSize(12_345)
            .setStoreByValue(false);
    HoldfastConfiguration<?, ?> shown =
        Rig.configurationOf(rig.holdfast(converted).createCache("from code", code));
    assertThat(
        List.of(shown.getValueType(), shown.getMaxSize(), shown.isStoreByValue()),
        is(List.of(Long.class, 12_345L, false)));
  }

  @Test
  void aTemplatesCopierStillOutranksCode() {
    Path original =
        rig.xml(
            """
        <service><jsr107:defaults default-template='t'/></service>
        <cache-template name='t'><value-type copier='org.ehcache.impl.copy.SerializingCopier'/></cache-template>
        """);
    Cache<?, ?> cache =
        rig.holdfast(rig.write("holdfast.properties", Convert.toProperties(original)))
            .createCache("c", new MutableConfiguration<>().setStoreByValue(false));
    assertThat(Rig.configurationOf(cache).isStoreByValue(), is(true));
  }

  @Test
  void whatItCannotCarryOverIsAComment() {
    assertThat(
        Convert.toProperties(rig.write("c.conf", Samples.CAFFEINE.get(1))),
        containsString("values that they have now"));
    assertThat(
        Convert.toProperties(rig.xml(Samples.EHCACHE.get(4))),
        containsString("for values of java.util.Date"));
    assertThat(
        Convert.toProperties(rig.xml(Samples.EHCACHE.get(1))),
        stringContainsInOrder("configuration object", "\"named\" declare that cache"));
    assertThat(
        Convert.toProperties(
            rig.write("c.conf", "caffeine.jcache.default.policy.eager-expiration.after-write=2s")),
        containsString("now has only that policy"));
  }

  @Test
  void itKeepsPlaceholdersAndNeedsNoClassOfTheApplication() {
    Path file =
        rig.xml(
            "<cache alias='books'><value-type>com.shop.Book</value-type><expiry><ttl unit='minutes'>${ttl}</ttl></expiry><heap>${most}</heap></cache>");
    assertThat(
        Convert.toProperties(file).lines().toList(),
        hasItems(
            "holdfast.cache.books.value-type=com.shop.Book",
            "holdfast.cache.books.max-size=${most}",
            "holdfast.cache.books.expire-after-write=${ttl}m"));
  }

  @Test
  void aFileOfAnotherKindIsRefused() {
    Path file = rig.write("notes.txt", "hello");
    assertThat(
        assertThrows(CacheException.class, () -> Convert.toProperties(file)).getMessage(),
        stringContainsInOrder("notes.txt", "neither XML"));
  }
}
