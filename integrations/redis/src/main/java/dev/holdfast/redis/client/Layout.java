package dev.holdfast.redis.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.cluster.SlotHash;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Which master has which key, as last heard. */
final class Layout {
  /** Never empty. */
  final List<Address> masters;

  /** Every server that can be asked for a cluster's layout, replicas included. */
  final Set<Address> members;

  /** Empty unless this is a cluster. */
  private final @Nullable Address[] owners;

  private Layout(List<Address> masters, Set<Address> members, @Nullable Address[] owners) {
    this.masters = masters;
    this.members = members;
    this.owners = owners;
  }

  /** Until some server has answered, the one that the URL names stands in for the masters. */
  static Layout unknown(Address first) {
    return new Layout(List.of(first), Set.of(), new Address[0]);
  }

  static Layout single(Address master) {
    return new Layout(List.of(master), Set.of(master), new Address[0]);
  }

  /** Reads the reply to CLUSTER SLOTS: for each range, its ends, its master and its replicas. */
  static Layout cluster(Address asked, List<?> ranges) throws Trouble {
    Set<Address> masters = new LinkedHashSet<>();
    Set<Address> members = new LinkedHashSet<>();
    @Nullable Address[] owners = new Address[SlotHash.SLOT_COUNT];
    for (Object each : ranges) {
      List<?> range = Replies.list(each);
      List<Address> servers =
          range.stream().skip(2).map(server -> address(asked, Replies.list(server))).toList();
      Arrays.fill(
          owners,
          (int) Replies.number(range.get(0)),
          (int) Replies.number(range.get(1)) + 1,
          servers.get(0));
      masters.add(servers.get(0));
      members.addAll(servers);
    }
    if (masters.isEmpty()) {
      throw new Trouble(Trouble.Kind.UNSENT, asked, "is in a cluster that has no slots assigned");
    }
    return new Layout(List.copyOf(masters), members, owners);
  }

  private static Address address(Address asked, List<?> server) {
    String host = Replies.text(server.get(0));
    return new Address(host.isEmpty() ? asked.host() : host, (int) Replies.number(server.get(1)));
  }

  boolean isKnown() {
    return !members.isEmpty();
  }

  boolean isCluster() {
    return owners.length > 0;
  }

  /** Returns a name with that beginning which is the master's, if one can be found. */
  Optional<Name> nameOn(Address master, String beginning) {
    return IntStream.range(0, 4 * SlotHash.SLOT_COUNT)
        .mapToObj(number -> new Name((beginning + number).getBytes(UTF_8)))
        .filter(name -> ownerOf(name).equals(master))
        .findFirst();
  }

  /** Divides keys into the groups that one command may name. */
  Collection<List<Name>> together(List<Name> keys) {
    return keys.stream()
        .collect(Collectors.groupingBy(key -> isCluster() ? SlotHash.getSlot(key.bytes()) : 0))
        .values();
  }

  /** For a slot without an owner any master will do, since it answers with what is wrong. */
  Address ownerOf(Name key) {
    Address owner = isCluster() ? owners[SlotHash.getSlot(key.bytes())] : null;
    return owner != null ? owner : masters.get(0);
  }
}
