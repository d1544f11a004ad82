package dev.holdfast.codec;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A release that writes no digest beside an {@link Externalizable} has plain streams. */
class SerializationTest {
  private final Serialization serialization =
      new Serialization(
          new AllowList("allow", "", List.of(Pages.class), /* onlyOwnWrites= */ false),
          getClass().getClassLoader());

  public static final class Pages implements Externalizable {
    private static final long serialVersionUID = 1L;
    long count;

    public Pages() {}

    Pages(long count) {
      this.count = count;
    }

    @Override
    public void writeExternal(ObjectOutput out) throws IOException {
      out.writeLong(count);
    }

    @Override
    public void readExternal(ObjectInput in) throws IOException {
      count = in.readLong();
    }
  }

  @Test
  void itReadsAPlainStream() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(new Pages(7));
    }
    assertThat(((Pages) serialization.read(bytes.toByteArray(), Pages.class)).count, is(7L));
  }

  @Test
  @SuppressWarnings("BanSerializableRead")
  void aPlainStreamReadsIt() throws Exception {
    try (ObjectInputStream in =
        new ObjectInputStream(new ByteArrayInputStream(serialization.write(new Pages(7))))) {
      assertThat(((Pages) in.readObject()).count, is(7L));
    }
  }
}
