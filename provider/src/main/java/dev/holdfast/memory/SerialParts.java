package dev.holdfast.memory;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Finds what one of the JDK's objects refers to, where no method tells safely: the collection
 * behind an unmodifiable view, the strings of a URI. An object stream offers each for replacement,
 * and goes no further into one that is replaced by null.
 */
final class SerialParts extends ObjectOutputStream {
  private static final int MOST_PARTS = 256;

  private final List<Object> parts = new ArrayList<>();
  private boolean pastRoot;

  private SerialParts() throws IOException {
    super(OutputStream.nullOutputStream());
    enableReplaceObject(true);
  }

  static long size(Object object, Walk walk, Shapes.Site site) {
    List<Object> parts = List.of();
    try (SerialParts stream = new SerialParts()) {
      parts = stream.parts;
      stream.writeObject(object);
    } catch (IOException | RuntimeException e) {
      walk.gap = JdkShapes.closed(object.getClass());
    }
    long bytes = object instanceof Queue ? parts.size() * Layout.object(2, 0) : 0;

    for (Object part : parts) {
      // A view of List.of or its kin shows a stand-in, but is safe to read itself.
      boolean immutable =
          part.getClass().getName().equals("java.util.CollSer") && Containers.isOne(object);
      bytes += immutable ? Containers.ofImmutable(object, walk, site) : walk.size(part, site);
    }
    return bytes;
  }

  @Override
  protected @Nullable Object replaceObject(Object part) {
    if (!pastRoot) {
      pastRoot = true;
      return part;
    } else if (parts.size() == MOST_PARTS) {
      throw new IllegalStateException("too many parts");
    }
    parts.add(part);
    return null;
  }

  @Override
  protected void writeClassDescriptor(ObjectStreamClass descriptor) {}
}
