package ai.djl.pytorch.engine;

import ai.djl.Device;

/**
 * Hides DJL's class of this name from these tests, and sends the tensors of every device to the
 * CPU. So the plugin's Java code for a GPU can run on a machine that has none.
 */
public final class PtDeviceType {
  /** PyTorch's number for the CPU. */
  private static final int CPU = 0;

  private PtDeviceType() {}

  public static int toDeviceType(Device device) {
    return CPU;
  }

  public static String fromDeviceType(int deviceType) {
    return Device.Type.CPU;
  }
}
