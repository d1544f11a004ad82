package dev.holdfast;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noFields;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.holdfast.core.Core;
import dev.holdfast.jcache.AbstractCache;
import dev.holdfast.jcache.Parts;
import dev.holdfast.jcache.local.LocalCache;
import dev.holdfast.jcache.near.NearCache;
import dev.holdfast.settings.Secrets;
import dev.holdfast.settings.WriteAndAccessExpiryPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses SOURCE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.holdfast");

  /** Each package may use those before it, and the public API. */
  private static final List<String> LAYERS =
      List.of(
          "runtime",
          "store",
          "core.table",
          "core.entry",
          "core.policy",
          "core",
          "jcache",
          "jcache.local",
          "jcache.near",
          "codec",
          "jcache.manager");

  /** These use no other package but the public API. */
  private static final List<String> LIBRARIES = List.of("settings", "copy", "memory");

  @Test
  void everyPackageHasItsPlace() {
    Set<String> unplaced = new TreeSet<>();
    SOURCE.forEach(type -> unplaced.add(type.getPackageName()));
    unplaced.remove("dev.holdfast");
    unplaced.removeAll(List.of(named(LAYERS)));
    unplaced.removeAll(List.of(named(LIBRARIES)));

    assertThat(unplaced, is(empty()));
  }

  @Test
  void aLayerUsesOnlyThoseBeforeIt() {
    for (int layer = 1; layer < LAYERS.size(); layer++) {
      forbid(named(LAYERS.subList(0, layer)), named(LAYERS.subList(layer, LAYERS.size())));
    }
  }

  @Test
  void noPackagesFormACycle() {
    slices().matching("dev.holdfast.(**)").should().beFreeOfCycles().check(SOURCE);
  }

  @Test
  void theCoreAndAllBelowItKnowNothingOfJCache() {
    String[] below = named(LAYERS.subList(0, LAYERS.indexOf("jcache")));

    forbid(below, "javax.cache..");
    forbid(below, named(LIBRARIES));
  }

  @Test
  void settingsAndCopyingStandAlone() {
    forbid(named(LIBRARIES), named(LAYERS));
    forbid(named(List.of("settings")), "..copy");
    forbid(named(List.of("copy")), "..settings");
  }

  /** The provider is the way in, and a configuration's serial form names the expiry policy. */
  @Test
  void thePublicApiLeadsInwardsOnlyWhereItMust() {
    noClasses()
        .that()
        .resideInAPackage("dev.holdfast")
        .and(not(belongToAnyOf(HoldfastCachingProvider.class)))
        .should()
        .dependOnClassesThat(
            JavaClass.Predicates.resideInAPackage("dev.holdfast.*..")
                .and(not(belongToAnyOf(WriteAndAccessExpiryPolicy.class, Secrets.class))))
        .check(SOURCE);
  }

  @Test
  void onlyACacheHoldsTheWholeCoreOrAllTheParts() {
    noFields()
        .that()
        .areDeclaredInClassesThat(
            not(belongToAnyOf(AbstractCache.class, LocalCache.class, NearCache.class)))
        .should()
        .haveRawType(belongToAnyOf(Core.class, Parts.class))
        .check(SOURCE);
  }

  @Test
  void thePublicApiMentionsNoInternalType() {
    List<String> leaks = new ArrayList<>();
    for (JavaClass type : SOURCE.getPackage("dev.holdfast").getClasses()) {
      for (JavaCodeUnit member : type.getCodeUnits()) {
        if (isVisible(type.getModifiers()) && isVisible(member.getModifiers())) {
          member.getAllInvolvedRawTypes().stream()
              .filter(involved -> involved.getPackageName().startsWith("dev.holdfast."))
              .forEach(involved -> leaks.add(member.getFullName()));
        }
      }
    }

    assertThat(leaks, is(empty()));
  }

  private static boolean isVisible(Set<JavaModifier> modifiers) {
    return modifiers.contains(JavaModifier.PUBLIC) || modifiers.contains(JavaModifier.PROTECTED);
  }

  private static String[] named(List<String> packages) {
    return packages.stream().map(name -> "dev.holdfast." + name).toArray(String[]::new);
  }

  private static void forbid(String[] from, String... to) {
    noClasses()
        .that()
        .resideInAnyPackage(from)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(to)
        .check(SOURCE);
  }
}
