package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.tensor.StandInGpu;

/** The plugin's Java code for a GPU, run on a {@link StandInGpu}. */
class GpuTest extends CypherTest {
  private static final String ON_GPU = "device: 'cuda'";
  private static final String ON_CPU = "device: 'cpu'";

  private StandInGpu gpu;

  @BeforeEach
  void plugIn() {
    gpu = new StandInGpu(8L << 30);
    db.sample();
  }

  @AfterEach
  void unplug() {
    db.clear();
    gpu.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"refit: true", "horizon: 600", "components: ['memory', 'walks']"})
  void aModelIsTrainedAndServedOnTheGpuAsOnTheCpu(String keys) {
    Map<?, ?> info = db.train("gpu", keys);
    db.train("cpu", keys + ", " + ON_CPU);

    assertThat(info.get("device")).isEqualTo("cuda:0");
    assertSame(db.scores("gpu", ON_GPU), db.scores("cpu", ON_CPU));
    for (String call :
        List.of(
            "predict.stream('gpu', {%s}) YIELD probability AS x RETURN x ORDER BY x",
            "predict.stream('gpu', {%s, topKPer: 'target'}) YIELD probability AS x RETURN x ORDER"
                + " BY x",
            "embed.stream('gpu', {%s}) YIELD embedding UNWIND embedding AS x RETURN x")) {
      assertSame(
          db.numbers("CALL tawrmac." + call.formatted(ON_GPU)),
          db.numbers("CALL tawrmac." + call.formatted(ON_CPU)));
    }
  }

  @Test
  void basketsAndAnomaliesAreOnTheGpuAsOnTheCpu() {
    db.train("gpu", "");
    for (String call :
        List.of(
            "recommend.stream('gpu', p, {%s}) YIELD probability",
            "anomaly.stream('gpu', {%s}) YIELD surprise")) {
      String statement = "MATCH (p:Person {id: 3}) CALL tawrmac." + call + " AS x RETURN x";
      assertSame(db.numbers(statement.formatted(ON_GPU)), db.numbers(statement.formatted(ON_CPU)));
    }
  }

  @Test
  void callsOnTheGpuLeaveNoTensorsBehind() {
    db.train("gpu", "");
    Runnable call = () -> db.run("CALL tawrmac.predict.stream('gpu', {" + ON_GPU + "})");
    call.run();
    long tensors = db.sysInfo("liveTensors");

    call.run();

    assertThat(db.sysInfo("liveTensors")).isEqualTo(tensors);
  }

  @Test
  void aTrainingThatTheGpuHasNoRoomForIsRefused() {
    gpu.close();
    gpu = new StandInGpu(1 << 20);

    db.assertFails(
        "CALL tawrmac.train('m', {" + Database.QUICK + "})", "GPU memory", "device: 'cpu'");
  }
}
