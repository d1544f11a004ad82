package dev.holdfast.tiers.encoding;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;

/** How the {@link JdkShape}s of {@code java.time} are written and read. */
final class Times {
  private Times() {}

  static void putInstant(Instant instant, Output out) {
    out.putNumber(instant.getEpochSecond());
    out.putNumber(instant.getNano());
  }

  static void putDateTime(LocalDateTime time, Output out) {
    out.putNumber(time.toLocalDate().toEpochDay());
    out.putNumber(time.toLocalTime().toNanoOfDay());
  }

  static LocalDateTime dateTime(Input in) throws IOException {
    return LocalDate.ofEpochDay(in.number()).atTime(LocalTime.ofNanoOfDay(in.number()));
  }

  static void putOffsetTime(OffsetDateTime time, Output out) {
    putDateTime(time.toLocalDateTime(), out);
    out.putNumber(time.getOffset().getTotalSeconds());
  }

  static OffsetDateTime offsetTime(Input in) throws IOException {
    return dateTime(in).atOffset(ZoneOffset.ofTotalSeconds(in.intValue()));
  }

  static void putZonedTime(ZonedDateTime time, Output out) {
    putOffsetTime(time.toOffsetDateTime(), out);
    out.putString(time.getZone().getId());
  }

  static ZonedDateTime zonedTime(Input in) throws IOException {
    return offsetTime(in).atZoneSameInstant(ZoneId.of(in.string()));
  }

  static void putDuration(Duration duration, Output out) {
    out.putNumber(duration.toSeconds());
    out.putNumber(duration.toNanosPart());
  }
}
