package dev.holdfast.copy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds what is behind one of the JDK's collections, where no method tells and the field is closed.
 * An object stream offers a view's array or collection for replacement straight after the view
 * itself. Replacing it with null ends the stream there.
 */
final class Backing extends ObjectOutputStream {
  /** What a stream writes for {@code List.of} and its kin. */
  private static final String IMMUTABLE_STAND_IN = "java.util.CollSer";

  private boolean sawView;
  private @Nullable Object found;

  private Backing(OutputStream out) throws IOException {
    super(out);
    enableReplaceObject(true);
  }

  /**
   * Returns what the view was made from, or an equal collection if that is immutable.
   *
   * @throws NeedsStream if any other has a {@code writeReplace}, and the stream offered a stand-in
   */
  static Object of(Object view) {
    try (var stream = new Backing(OutputStream.nullOutputStream())) {
      stream.writeObject(view);
      Object found = stream.found;
      if (found instanceof Object[] || found instanceof Collection || found instanceof Map) {
        return found;
      }
      if (found != null && found.getClass().getName().equals(IMMUTABLE_STAND_IN)) {
        return immutableLike(view);
      }
      throw new NeedsStream();
    } catch (IOException e) {
      throw new NeedsStream();
    }
  }

  private static Object immutableLike(Object view) {
    if (view instanceof Map<?, ?> map) {
      return Map.copyOf(map);
    }
    if (view instanceof Set<?> set) {
      return Set.copyOf(set);
    }
    var elements = (Collection<?>) view;
    List<?> tolerant = elements.stream().toList();
    boolean neverCopied =
        tolerant.stream().allMatch(each -> each == null || Plans.of(each) == Plans.SHARED);
    return neverCopied || toleratesNull(elements) ? tolerant : List.copyOf(elements);
  }

  /** Tells {@code Stream.toList} from {@code List.of}, at the cost of an exception. */
  private static boolean toleratesNull(Collection<?> elements) {
    try {
      var unused = elements.contains(null);
      return true;
    } catch (NullPointerException e) {
      return false;
    }
  }

  /** The flag is a {@code LinkedHashMap}'s last field, and so the stream's last byte. */
  static boolean isAccessOrdered(Map<?, ?> map) {
    var bytes = new ByteArrayOutputStream();
    try (var stream = new Backing(bytes)) {
      stream.writeObject(map);
    } catch (IOException e) {
      throw new NeedsStream();
    }
    return bytes.toByteArray()[bytes.size() - 1] != 0;
  }

  @Override
  protected @Nullable Object replaceObject(Object object) {
    if (!sawView) {
      sawView = true;
      return object;
    }
    found = object;
    return null;
  }

  @Override
  protected void writeClassDescriptor(ObjectStreamClass descriptor) {}
}
