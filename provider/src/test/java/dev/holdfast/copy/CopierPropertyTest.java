package dev.holdfast.copy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import javax.cache.CacheException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.statistics.Statistics;
import net.jqwik.api.statistics.StatisticsReport;

/** Holds the copier to plain Java serialization on generated graphs. */
class CopierPropertyTest {
  private final Copier copier = new Copier("graphs");

  @Property(tries = 2_000, seed = "107")
  @StatisticsReport(StatisticsReport.StatisticsReportMode.OFF)
  void copyIsWhatSerializationGives(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 60) int size) throws Throwable {
    Object source = Graphs.generate(seed, size);
    // Most graphs must avoid the fallback, or this would compare serialization with itself.
    Statistics.collect(needsNoStream(source));
    Statistics.coverage(coverage -> coverage.check(true).percentage(share -> share > 50));

    Object expected;
    try {
      expected = Graphs.roundTrip(source);
    } catch (IOException | RuntimeException e) {
      // Serialization cannot close some cycles, such as one through List.of.
      assertThrows(CacheException.class, () -> copier.copy(source));
      return;
    }
    String original = new Picture(source).toString();
    Object actual = copier.copy(source);
    var expectedPicture = new Picture(expected);
    var actualPicture = new Picture(actual);
    assertEquals(expectedPicture.toString(), actualPicture.toString());

    expectedPicture.scribble();
    actualPicture.scribble();
    assertEquals(new Picture(expected).toString(), new Picture(actual).toString());
    assertEquals(original, new Picture(source).toString(), "changing the copy changed the source");
  }

  static boolean needsNoStream(Object value) throws Throwable {
    try {
      Walk.over(value, Plans.of(value));
      return true;
    } catch (NeedsStream e) {
      return false;
    }
  }
}
