package dev.holdfast.copy;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the array or collection behind one of the JDK's views. No method returns it and its field
 * is closed, but an object stream offers it for replacement straight after the view itself.
 * Replacing it with null ends the stream there.
 */
final class Backing extends ObjectOutputStream {
  private boolean sawView;
  private @Nullable Object found;

  private Backing() throws IOException {
    super(OutputStream.nullOutputStream());
    enableReplaceObject(true);
  }

  /**
   * Returns what the view was made from.
   *
   * @throws NeedsStream if that has a {@code writeReplace}, and the stream offered a stand-in
   */
  static Object of(Object view) {
    try (var stream = new Backing()) {
      stream.writeObject(view);
      Object found = stream.found;
      if (found instanceof Object[] || found instanceof Collection || found instanceof Map) {
        return found;
      }
      throw new NeedsStream();
    } catch (IOException e) {
      throw new NeedsStream();
    }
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
