package dev.holdfast.redis.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A command on its way to a server, and the future of its reply. It is sent once at most. */
final class Wire extends AsyncCommand<byte[], byte[], @Nullable Object> {
  private final @Nullable Wire silentFirst;

  private Wire(@Nullable Wire silentFirst, CommandType type, List<?> arguments) {
    super(new Command<>(type, new Replies(), encoded(arguments)));
    this.silentFirst = silentFirst;
  }

  /** Each argument is a {@code byte[]} or a {@link Name}, or is sent as its text. */
  static Wire of(CommandType type, Object... arguments) {
    return new Wire(null, type, Arrays.asList(arguments));
  }

  /**
   * Sends a command that the server answers with a push, such as SUBSCRIBE, and a PING behind it.
   * Lettuce expects one reply for the two, which is what it gets unless the first is refused.
   */
  static Wire pingAfter(Wire silent) {
    return new Wire(silent, CommandType.PING, List.of());
  }

  private static CommandArgs<byte[], byte[]> encoded(List<?> arguments) {
    CommandArgs<byte[], byte[]> all = new CommandArgs<>(ByteArrayCodec.INSTANCE);
    for (Object each : arguments) {
      if (each instanceof Name name) {
        all.add(name.bytes());
      } else {
        all.add(each instanceof byte[] bytes ? bytes : each.toString().getBytes(UTF_8));
      }
    }
    return all;
  }

  @Override
  public void encode(ByteBuf buffer) {
    if (silentFirst != null) {
      silentFirst.encode(buffer);
    }
    super.encode(buffer);
  }
}
