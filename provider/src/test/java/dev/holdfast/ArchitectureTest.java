package dev.holdfast;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses SOURCE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.holdfast");

  @Test
  void theCoreKnowsNothingOfJCache() {
    forbid("..core..", "javax.cache..", "..jcache..", "..settings..", "..copy..");
  }

  @Test
  void settingsStandAlone() {
    forbid("..settings..", "..jcache..", "..core..", "..copy..");
  }

  @Test
  void copyingStandsAlone() {
    forbid("..copy..", "..jcache..", "..core..", "..settings..");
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

  private static void forbid(String from, String... to) {
    noClasses()
        .that()
        .resideInAPackage(from)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(to)
        .check(SOURCE);
  }
}
