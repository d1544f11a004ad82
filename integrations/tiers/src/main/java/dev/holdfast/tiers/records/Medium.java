package dev.holdfast.tiers.records;

import java.io.IOException;
import java.util.List;

/** Where a tier's regions come from. */
public interface Medium {
  /** Takes whether the region is for one large record. */
  Region create(long capacity, Region.Lane lane, boolean single) throws IOException;

  /** Returns how messages say where this is, as in "on disk". */
  String where();

  /** Returns whether what is read may differ from what was written. */
  boolean isFallible();

  /** Returns true, once, if its regions are no longer where the next process would look. */
  default boolean hasLostAll() {
    return false;
  }

  /** Throws if a region could not be retired, so that a change may not last. */
  default void checkRetirements() {}

  /** Gives up the medium, with the regions that are left. */
  void close(List<Region> regions);
}
