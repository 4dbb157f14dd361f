package tawrmac.model.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import tawrmac.model.Progress;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.sampling.Messages;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;

/**
 * Every node's memory after some whole batches. It stays on the device, until it or its backend is
 * closed. Not thread-safe.
 */
public final class NodeMemory implements AutoCloseable {
  /** Messages computed at once; a batch of tied events may reach every node. */
  private static final int CHUNK = 8192;

  private final Backend backend;
  private final MemoryCell cell;

  /** Row 0 stays zero, for nodes that the table has no row for; node n has row n + 1. */
  private Tensor table;

  private Position position = Position.START;

  /**
   * Which batches a memory holds: those from {@code first} to just before {@code batches}.
   *
   * @param stamp the graph's stamp for that many batches
   */
  public record Position(int first, int batches, long stamp) {
    public static final Position START = new Position(0, 0, 0);

    public static Position of(FeatureContext featureContext, int batches) {
      return new Position(
          featureContext.spec().firstRemembered(batches),
          batches,
          featureContext.graph().stamp(batches));
    }

    /** Whether a replay from here can reach the end of the graph's {@code wanted} batches. */
    public boolean leadsTo(FeatureContext featureContext, int wanted) {
      return first == featureContext.spec().firstRemembered(wanted)
          && batches <= wanted
          && featureContext.graph().stamp(batches) == stamp;
    }
  }

  public NodeMemory(Backend backend, MemoryCell cell) {
    this.backend = backend;
    this.cell = cell;
    table = emptyTable();
  }

  /** Empties the memory, unless a replay can bring it to that many batches. */
  public void aimAt(FeatureContext featureContext, int wanted) {
    if (!position.leadsTo(featureContext, wanted)) {
      int first = featureContext.spec().firstRemembered(wanted);
      Position start = new Position(first, first, featureContext.graph().stamp(first));
      Tensor old = table;
      table = emptyTable();
      position = start;
      old.close();
    }
  }

  private Tensor emptyTable() {
    try (Scope scope = backend.scope()) {
      return scope.keep(scope.full(0, 1, cell.storedWidth()));
    }
  }

  /** Replays batches through the cell alone, without gradients, until {@code wanted} are in. */
  public void advance(Pass pass, FeatureContext featureContext, int wanted, Progress progress) {
    int first = position.first();
    if (position.batches() < wanted) {
      reserve(featureContext.graph().log().nodes().size());
    }
    while (position.batches() < wanted) {
      int batches = position.batches();
      Position next = new Position(first, batches + 1, featureContext.graph().stamp(batches + 1));
      progress.report("Replaying events", (double) (batches - first) / (wanted - first));
      try (Scope scope = backend.scope()) {
        int[] receivers = Messages.receivers(featureContext.graph(), batches);
        Upload upload = new Upload();
        Upload.Slot rows = upload.rows(rowsOf(receivers), table.size(0));
        // Every message reads the old memory, so nothing is written until all are computed.
        List<Tensor> parts = new ArrayList<>();
        if (receivers.length <= CHUNK) {
          parts.add(
              cell.stage(pass, upload, Messages.of(featureContext, batches, receivers), this)
                  .get());
        } else {
          for (int from = 0; from < receivers.length; from += CHUNK) {
            progress.report("Replaying events", (double) (batches - first) / (wanted - first));
            int[] some =
                Arrays.copyOfRange(receivers, from, Math.min(receivers.length, from + CHUNK));
            parts.add(
                scope.compute(
                    () ->
                        cell.stage(
                                pass,
                                new Upload(),
                                Messages.of(featureContext, batches, some),
                                this)
                            .get()));
          }
        }
        table.setRows(rows.tensor(), Tensor.concat(0, parts));
        position = next;
      }
    }
  }

  /** A copy of the nodes' rows. Node -1 has zeros. */
  public Supplier<Tensor> stage(Upload upload, int[] nodes) {
    Upload.Slot rows = upload.rows(rowsOf(nodes), table.size(0));
    return () -> table.rows(rows.tensor());
  }

  /**
   * The memory one batch further on, with that batch's messages applied inside the pass. That is
   * the only way in which the cell gets a gradient.
   */
  public MemorySource withNextBatch(FeatureContext featureContext) {
    return (pass, upload, nodes) -> {
      Messages messages = Messages.of(featureContext, position.batches(), nodes);
      Supplier<Tensor> old = stage(upload, nodes);
      if (messages.nodes().length == 0) {
        return old;
      }
      int[] choice = new int[nodes.length];
      for (int i = 0, message = 0; i < nodes.length; i++) {
        boolean updated =
            message < messages.nodes().length && messages.nodes()[message] == nodes[i];
        choice[i] = updated ? nodes.length + message++ : i;
      }
      Supplier<Tensor> fresh = cell.stage(pass, upload, messages, this);
      Upload.Slot rows = upload.rows(choice, (long) nodes.length + messages.nodes().length);
      return () -> Tensor.concat(0, List.of(old.get(), fresh.get())).rows(rows.tensor());
    };
  }

  private int[] rowsOf(int[] nodes) {
    long capacity = table.size(0) - 1;
    int[] rows = new int[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      rows[i] = nodes[i] < capacity ? nodes[i] + 1 : 0;
    }
    return rows;
  }

  private void reserve(int nodes) {
    long missing = nodes + 1 - table.size(0);
    if (missing > 0) {
      try (Scope scope = backend.scope()) {
        Tensor old = table;
        table =
            scope.keep(
                Tensor.concat(
                    0, List.of(old, scope.full(0, missing + nodes / 32, cell.storedWidth()))));
        old.close();
      }
    }
  }

  @Override
  public void close() {
    table.close();
  }
}
