package dev.holdfast.tiers.records;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class IntsTest {
  @Test
  void pagesActAsOneArray() {
    Random random = new Random(1);
    int[] plain = {};
    Ints paged = new Ints(0);
    for (int round = 0; round < 300; round++) {
      int before = plain.length;
      plain = Arrays.copyOf(plain, before + (round < 2 ? 4096 : random.nextInt(100)));
      paged.extendTo(plain.length);
      for (int position = before; position < plain.length; position += 2) {
        plain[position] = random.nextInt();
        paged.set(position, plain[position]);
      }
      int count = random.nextInt(3000);
      int from = random.nextInt(plain.length - count + 1);
      int to = random.nextInt(plain.length - count + 1);
      System.arraycopy(plain, from, plain, to, count);
      paged.copy(from, paged, to, count);

      assertArrayEquals(plain, IntStream.range(0, paged.length()).map(paged::get).toArray());
    }
  }
}
