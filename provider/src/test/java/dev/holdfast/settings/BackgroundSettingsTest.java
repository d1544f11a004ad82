package dev.holdfast.settings;

import static dev.holdfast.settings.Fixtures.assertRefused;
import static dev.holdfast.settings.Fixtures.bare;
import static dev.holdfast.settings.Fixtures.settings;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;

import dev.holdfast.HoldfastConfiguration;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;

class BackgroundSettingsTest {
  static final class Direct implements Executor {
    @Override
    public void execute(Runnable task) {
      task.run();
    }
  }

  @Test
  void theLimitOnBackgroundLoadsIsTheManagers() {
    assertThat(settings().maxBackgroundLoads(), is(8));
    assertThat(settings("Manager.Max-Background-Loads=1_000").maxBackgroundLoads(), is(1000));
  }

  @Test
  void aLimitThatIsWrongOrMisplacedIsRefusedWithTheFix() {
    String fix = "did you mean \"holdfast.manager.max-background-loads\"?";

    assertRefused(() -> settings("manager.max-background-loads=0"), "is \"0\"", "give 1 or more");
    assertRefused(() -> settings("manager.max-background-loads=few"), "give a whole number");
    assertRefused(() -> settings("manager.maxBackgroundLoads=4"), fix);
    assertRefused(() -> settings("default.max-background-loads=4"), fix);
    assertRefused(() -> settings("manager.max-size=4"), "\"holdfast.default.max-size\"");
    assertRefused(
        () -> settings("manager.max-background-loads=4", "manager.MAX-background-loads=5"),
        "keep one of them");
  }

  @Test
  void theExecutorIsNamedByItsClass() {
    Settings settings =
        settings("default.executor=" + Direct.class.getName(), "cache.own.executor=none");

    assertThat(bare(settings, "books").getExecutorFactory().create(), instanceOf(Direct.class));
    assertThat(bare(settings, "own").getExecutorFactory(), nullValue());
    assertRefused(
        () -> bare(settings("default.executor=java.lang.String"), "books"),
        "must implement java.util.concurrent.Executor");
  }

  @Test
  void exactExpiryLeavesHousekeepingOn() {
    HoldfastConfiguration<?, ?> resolved = bare(settings("default.exact-expiry=true"), "books");

    assertThat(resolved.isExactExpiry(), is(true));
    assertThat(resolved.isHousekeeping(), is(true));
  }
}
