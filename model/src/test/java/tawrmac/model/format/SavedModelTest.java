package tawrmac.model.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import tawrmac.model.Logs;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.events.EventLog;
import tawrmac.model.inference.Predictor;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.training.Split;

class SavedModelTest {
  private static final EventLog LOG = Logs.random(1, 8, 60);
  private static final Config CONFIG =
      Logs.config(
          Map.of(
              "historyDimension", 1, "headDimension", 1, "memoryDimension", 1, "walkDimension", 1));
  private static final Map<String, Object> INFO =
      Map.of("day", LocalDate.of(2020, 3, 4), "list", Arrays.asList(1L, 2.5, null, "ü", true));
  private static final byte[] BYTES =
      new SavedModel(
              Logs.untrained(LOG, CONFIG),
              Split.of(LOG, CONFIG).times(LOG, CONFIG),
              null,
              Map.of(),
              INFO)
          .toBytes();

  private static SavedModel read(byte[] bytes) {
    return SavedModel.read(Envelope.open(bytes));
  }

  private static byte[] body() {
    ByteBuffer body = Envelope.open(BYTES).body();
    byte[] copy = new byte[body.remaining()];
    body.get(copy);
    return copy;
  }

  @Test
  void aModelSurvivesTheRoundTrip() {
    assertThat(read(BYTES).toBytes()).isEqualTo(BYTES);
    assertThat(read(BYTES).info()).isEqualTo(INFO);
    assertThat(read(BYTES).link().weights()).isEqualTo(Logs.untrained(LOG, CONFIG).weights());
  }

  @Test
  void eachKindOfDamageHasItsOwnError() {
    byte[] altered = BYTES.clone();
    altered[100] ^= 1;
    assertThatThrownBy(() -> read(altered)).hasMessageContaining("altered");
    assertThatThrownBy(() -> read(Arrays.copyOf(BYTES, 200))).hasMessageContaining("truncated");
    assertThatThrownBy(() -> read(new byte[100])).hasMessageContaining("not a TAWRMAC model");
    assertThatThrownBy(() -> read(Envelope.seal(body(), Envelope.VERSION + 1)))
        .hasMessageContainingAll("too new", "Upgrade");
  }

  @Property(seed = "1", tries = 300)
  void anyChangedByteIsRefused(
      @ForAll @IntRange(max = 100_000) int place, @ForAll @IntRange(min = 1, max = 255) int bits) {
    byte[] changed = BYTES.clone();
    changed[place % changed.length] ^= (byte) bits;
    assertThatThrownBy(() -> read(changed)).isInstanceOf(UserError.class);
  }

  @Property(seed = "2", tries = 300)
  void arbitraryContentUnderAValidChecksumIsRefused(@ForAll byte[] body) {
    assertThatThrownBy(() -> read(Envelope.seal(body, Envelope.VERSION)))
        .isInstanceOf(UserError.class);
  }

  /** The checksum is no defence against someone who computes it. */
  @Property(seed = "3", tries = 1000)
  void resealedChangesAreRefusedOrGiveAModelThatRuns(
      @ForAll long seed, @ForAll @Size(min = 1, max = 3) byte[] values) {
    byte[] body = body();
    Random random = new Random(seed);
    for (byte value : values) {
      // The first kilobyte holds the configuration, and so the shapes.
      body[random.nextInt(random.nextBoolean() ? 1000 : body.length)] = value;
    }
    Throwable failure =
        catchThrowable(
            () -> {
              TrainedModel model = read(Envelope.seal(body, Envelope.VERSION)).link();
              try (Predictor predictor = new Predictor(model, "cpu")) {
                assertThat(
                        predictor
                            .logits(
                                model.graphOf(LOG),
                                new Pairs().add(0, 1, LOG.cutoffAt(50)),
                                Prefetcher.NONE,
                                Progress.NONE)[0])
                    .isFinite();
              }
            });
    if (failure != null) {
      assertThat(failure).isInstanceOf(UserError.class);
    }
  }
}
