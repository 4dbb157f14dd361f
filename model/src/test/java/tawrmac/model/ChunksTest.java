package tawrmac.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ChunksTest {
  @Test
  void aChunkIsComputedWhenItsFirstResultIsRead() {
    List<Integer> computed = new ArrayList<>();
    Iterator<Integer> results =
        Chunks.lazily(
                new int[] {1, 2, 3, 4, 5},
                2,
                chunk -> {
                  computed.add(chunk[0]);
                  return IntStream.of(chunk).boxed().toList();
                })
            .iterator();
    assertThat(List.of(results.next(), results.next(), results.next())).containsExactly(1, 2, 3);
    assertThat(computed).containsExactly(1, 3);
  }
}
