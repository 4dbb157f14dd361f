package tawrmac.model.network;

import java.util.function.Supplier;
import tawrmac.model.config.Architecture;
import tawrmac.model.events.Scales;
import tawrmac.model.sampling.Messages;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;

/** Turns messages into new node memory: {@code m_u = RNN([m_u | m_v | time | event], m_u)}. */
public final class MemoryCell {
  private final Architecture.MemoryShape shape;
  private final TimeEncoder time;
  private final int detailWidth;
  private final RecurrentCell cell;

  MemoryCell(
      Parameters parameters,
      Architecture architecture,
      Architecture.MemoryShape shape,
      TimeEncoder time,
      Scales scales) {
    this.shape = shape;
    this.time = time;
    detailWidth = Messages.detailWidth(scales);
    int inputs = 2 * shape.width() + architecture.timeWidth() + detailWidth;
    cell =
        shape.lstm()
            ? RecurrentCell.lstm(parameters, "memory.cell", inputs, shape.width())
            : RecurrentCell.gru(parameters, "memory.cell", inputs, shape.width());
  }

  int storedWidth() {
    return shape.storedWidth();
  }

  /** The new memory of the messages' nodes. */
  Supplier<Tensor> stage(Pass pass, Upload upload, Messages messages, NodeMemory memory) {
    int count = messages.nodes().length;
    Supplier<TimeEncoder.Encodings> encodings = time.stage(pass, upload);
    Supplier<Tensor> own = memory.stage(upload, messages.nodes());
    Supplier<Tensor> partner = memory.stage(upload, messages.partners());
    Upload.Slot gaps = upload.floats(messages.gaps(), count, 1);
    Upload.Slot details = upload.floats(messages.details(), count, detailWidth);
    return () -> {
      Tensor state = own.get(); // [messages, stored width]
      Tensor message =
          Tensor.join(
              visible(state),
              visible(partner.get()),
              encodings.get().learned(gaps.tensor()),
              details.tensor());
      return cell.step(pass, message, state);
    };
  }

  /** The part of stored memory that other layers see. */
  Tensor visible(Tensor stored) {
    return shape.lstm() ? stored.slice(1, 0, shape.width()) : stored;
  }
}
