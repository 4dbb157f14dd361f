package tawrmac.procedures.limits;

import java.util.concurrent.atomic.AtomicBoolean;
import org.neo4j.logging.Log;
import tawrmac.model.config.Config;
import tawrmac.model.tensor.TensorEngine;

/** Chooses each call's device. */
public final class Devices {
  private final Log log;
  private final AtomicBoolean told = new AtomicBoolean();

  public Devices(Log log) {
    this.log = log;
  }

  /**
   * "cpu" or "cuda:N". The first time that a GPU install falls back on the CPU, the log says why.
   */
  public String resolve(Config config) {
    String wanted = config.get(TensorEngine.DEVICE);
    String device = TensorEngine.resolve(wanted);
    if (wanted.equals("auto")
        && device.equals("cpu")
        && TensorEngine.cuda().build() != null
        && !told.getAndSet(true)) {
      log.warn("The GPU install of TAWRMAC runs on the CPU. %s", TensorEngine.cuda().status());
    }
    return device;
  }
}
