package tawrmac.model.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LinkChancesTest {
  @Test
  void withOneSourceTheChanceIsTheProduct() {
    for (double given : new double[] {0, 0.3, 0.95, 1}) {
      assertThat(LinkChances.chance(0.4, 0.4, given)).isCloseTo(0.4 * given, within(1e-12));
    }
  }

  @Test
  void linksOfAQuietEndKeepTheirOrderBelowItsChanceOfActing() {
    List<Double> chances =
        IntStream.rangeClosed(0, 20)
            .mapToObj(step -> LinkChances.chance(0.02, 0.9, step / 20.0))
            .toList();

    assertThat(chances).isSorted().doesNotHaveDuplicates().allMatch(chance -> chance <= 0.02);
  }
}
