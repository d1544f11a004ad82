package dev.holdfast.cdi.internal;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;

import jakarta.inject.Inject;
import java.util.List;
import java.util.function.Function;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Which annotation applies to a method: its own, its class's, or an inherited one. */
public class InheritanceTest {
  @RegisterExtension final Application application = new Application();

  static class Counting {
    int calls;

    int unannotated() {
      return ++calls;
    }
  }

  @CacheResult
  static class Reports extends Counting {
    @Inject
    CacheManager initialize(CacheManager manager) {
      return manager;
    }

    int daily() {
      return next();
    }

    int weekly() {
      return next();
    }

    @CacheResult(cacheName = "own")
    int monthly() {
      return next();
    }

    void touch() {
      next();
    }

    private int next() {
      return ++calls;
    }

    @Override
    public String toString() {
      return "after " + calls;
    }
  }

  @Test
  void aClassAnnotationCoversTheMethodsThatTheClassDeclaresAndItFits() {
    Reports reports = application.start(Reports.class);
    assertThat(reports.toString(), is("after 0"));

    assertThat(List.of(reports.daily(), reports.weekly(), reports.daily()), contains(1, 2, 1));
    assertThat(List.of(reports.monthly(), reports.monthly()), contains(3, 3));
    assertThat(List.of(reports.unannotated(), reports.unannotated()), contains(4, 5));
    reports.touch();
    reports.touch();
    assertThat(reports.toString(), is("after 7"));
    String name = Reports.class.getName();
    assertThat(
        application.manager().getCacheNames(),
        containsInAnyOrder(name + ".daily()", name + ".weekly()", "own"));
  }

  @CachePut(cacheName = "notes")
  static class Writer {
    void write(String key, @CacheValue String note) {}

    void withoutValue(String key) {}
  }

  @CacheRemove(cacheName = "notes")
  static class Eraser {
    void erase(String key) {}
  }

  @CacheRemoveAll(cacheName = "notes")
  static class Shredder {
    void shred() {}

    @CacheResult(cacheName = "notes")
    String read(String key) {
      return "missing";
    }
  }

  @Test
  void writingAnnotationsWorkOnClassesAndAMethodsOwnReplacesThem() {
    Writer writer = application.start(Writer.class, Eraser.class, Shredder.class);
    writer.write("a", "1");
    writer.write("b", "2");
    writer.withoutValue("b");
    application.get(Eraser.class).erase("a");

    assertThat(application.get(Shredder.class).read("b"), is("2"));
    assertThat(application.entries("notes"), contains("[b]=2"));
    application.get(Shredder.class).shred();
    assertThat(application.entries("notes"), is(empty()));
  }

  abstract static class Repository<T> {
    int calls;

    @CacheResult
    String find(T id) {
      return "found" + ++calls;
    }
  }

  static class Cats extends Repository<String> {}

  static class Dogs extends Repository<String> {}

  @CacheDefaults(cacheName = "owls")
  static class Owls extends Repository<String> {}

  static class Overriding extends Repository<String> {
    @Override
    String find(String id) {
      return "plain" + ++calls;
    }
  }

  @Test
  void beansThatInheritAMethodDoNotShareItsDefaultCache() {
    Cats cats = application.start(Cats.class, Dogs.class);
    Dogs dogs = application.get(Dogs.class);

    assertThat(cats.find("a"), is(cats.find("a")));
    assertThat(dogs.find("a"), is(dogs.find("a")));
    assertThat(
        application.manager().getCacheNames(),
        containsInAnyOrder(
            Cats.class.getName() + ".find(java.lang.Object)",
            Dogs.class.getName() + ".find(java.lang.Object)"));
  }

  @Test
  void aSubclassSuppliesDefaultsWhereTheDeclaringClassHasNone() {
    application.start(Owls.class).find("a");

    assertThat(application.manager().getCacheNames(), contains("owls"));
  }

  static class Reannotating extends Repository<String> {
    @Override
    @CacheResult(cacheName = "override")
    String find(String id) {
      return "own" + ++calls;
    }
  }

  @Test
  void anOverridingMethodsOwnAnnotationAloneApplies() {
    Reannotating bean = application.start(Reannotating.class);
    Repository<String> generic = bean;

    assertThat(List.of(generic.find("a"), bean.find("a")), contains("own1", "own1"));
    assertThat(application.manager().getCacheNames(), contains("override"));
  }

  @Test
  void anOverridingMethodDropsTheAnnotation() {
    Overriding bean = application.start(Overriding.class);
    Repository<String> generic = bean;

    assertThat(List.of(bean.find("a"), bean.find("a")), contains("plain1", "plain2"));
    assertThat(List.of(generic.find("a"), generic.find("a")), contains("plain3", "plain4"));
  }

  @CacheResult
  @CacheDefaults(cacheName = "base")
  abstract static class Base {
    int calls;

    public int inherited() {
      return ++calls;
    }
  }

  /** Being public, it gets a bridge method for the public method of its hidden superclass. */
  @CacheDefaults(cacheName = "derived")
  public static class Derived extends Base {
    public int declared() {
      return ++calls;
    }
  }

  @Test
  void anInheritedMethodKeepsItsOwnClassesAnnotationAndTakesTheBeansDefaults() {
    Derived bean = application.start(Derived.class);

    assertThat(List.of(bean.inherited(), bean.inherited()), contains(1, 1));
    assertThat(List.of(bean.declared(), bean.declared()), contains(2, 3));
    assertThat(application.manager().getCacheNames(), contains("derived"));
  }

  static class AnnotatedTwice extends Base {
    @CacheRemoveAll(cacheName = "base")
    void reset() {}
  }

  @Test
  void aClassMayHaveAnnotationsOfItsOwnBesideItsSuperclasses() {
    AnnotatedTwice bean = application.start(AnnotatedTwice.class);

    assertThat(List.of(bean.inherited(), bean.inherited()), contains(1, 1));
    bean.reset();
    assertThat(bean.inherited(), is(2));
  }

  @CacheDefaults(cacheName = "hidden")
  abstract static class Hidden {
    int calls;

    @CacheResult
    public int inherited() {
      return ++calls;
    }
  }

  public static class Visible extends Hidden {}

  @Test
  void aBridgeToAnAnnotatedMethodKeepsItsDefaults() {
    Visible bean = application.start(Visible.class);

    assertThat(List.of(bean.inherited(), bean.inherited()), contains(1, 1));
    assertThat(application.manager().getCacheNames(), contains("hidden"));
  }

  static class Lengths implements Function<String, Integer> {
    int calls;

    @Override
    @CacheResult
    public Integer apply(String text) {
      return ++calls;
    }
  }

  @Test
  void aGenericInterfaceReachesTheSameCacheAsTheClass() {
    Lengths lengths = application.start(Lengths.class);
    Function<String, Integer> function = lengths;

    assertThat(List.of(function.apply("a"), lengths.apply("a")), contains(1, 1));
    assertThat(
        application.manager().getCacheNames(),
        contains(Lengths.class.getName() + ".apply(java.lang.String)"));
  }

  static class BelowDefaults extends Owls {
    @CacheResult
    int own() {
      return ++calls;
    }
  }

  @Test
  void aSuperclassSuppliesDefaultsToASubclassesOwnMethod() {
    application.start(BelowDefaults.class).own();

    assertThat(application.manager().getCacheNames(), contains("owls"));
  }

  abstract static class HiddenRepository<T> {
    int calls;

    @CacheResult(cacheName = "inherited")
    public String find(T id) {
      return "inherited" + ++calls;
    }

    @CacheResult(cacheName = "dropped")
    public String load(T id) {
      return "dropped";
    }
  }

  /** Its bridges lead once to the superclass, and once to one of two overloads. */
  public static class Overloading extends HiddenRepository<Long> {
    public String find(String name) {
      return "overload" + ++calls;
    }

    @CacheResult(cacheName = "byName")
    public String load(String name) {
      return "name" + ++calls;
    }

    @Override
    @CacheResult(cacheName = "byId")
    public String load(Long id) {
      return "id" + ++calls;
    }
  }

  @Test
  void anOverloadIsNotTakenForTheMethodBehindABridge() {
    Overloading bean = application.start(Overloading.class);
    HiddenRepository<Long> generic = bean;

    assertThat(
        List.of(bean.find(1L), generic.find(1L), bean.find("a"), bean.find("a")),
        contains("inherited1", "inherited1", "overload2", "overload3"));
    assertThat(List.of(generic.load(1L), bean.load(1L)), contains("id4", "id4"));
    assertThat(application.manager().getCacheNames(), containsInAnyOrder("inherited", "byId"));
  }

  public interface Finder<T> {
    String find(T id);
  }

  public abstract static class Finding {
    int calls;

    @CacheResult(cacheName = "found")
    public String find(String id) {
      return "found" + ++calls;
    }
  }

  /** Its bridge for the interface calls the superclass directly. */
  public static class Bridging extends Finding implements Finder<String> {}

  @Test
  void anInheritedMethodIsCachedThroughAGenericInterface() {
    Bridging bean = application.start(Bridging.class);
    Finder<String> generic = bean;

    assertThat(
        List.of(generic.find("a"), generic.find("a"), bean.find("a")),
        contains("found1", "found1", "found1"));
  }

  public static class WithAFinalMethod extends Hidden {
    public final String name() {
      return "name";
    }
  }

  @Test
  void aFinalMethodBesideABridgeIsLeftAlone() {
    WithAFinalMethod bean = application.start(WithAFinalMethod.class);

    assertThat(List.of(bean.inherited(), bean.inherited()), contains(1, 1));
  }
}
