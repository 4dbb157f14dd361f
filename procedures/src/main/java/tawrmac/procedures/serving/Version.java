package tawrmac.procedures.serving;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.features.FeatureCache;
import tawrmac.model.inference.TrainedModel;
import tawrmac.procedures.limits.Leases;

/**
 * One snapshot of the events as one model sees it, with what all calls about it share. A call holds
 * its version's lease, so that the heap counts for as long as the call keeps it alive.
 */
final class Version {
  final Snapshot snapshot;

  /** The events at their stored times. */
  final TemporalGraph stored;

  /** The same with late outliers {@link EventLog#clamped}, which mostly is the same graph. */
  final TemporalGraph clamped;

  /** The cutoff of a call without {@code asOf}, in the clamped graph. */
  final Cutoff now;

  /** The heap of the events and their index. */
  final long bytes;

  /** The heap of all that was indexed anew on the way from the model's first version to this. */
  final long bytesWritten;

  final Leases.Lease lease;
  private final FeatureCache features;
  private volatile FeatureCache pastFeatures;

  /** Null for a private version, and for a model without factors. Set before it is shared. */
  NewestFactors.@Nullable FactorVersion factors;

  /** Indexes what differs from an earlier version, once the heap has room for that. */
  Version(
      @Nullable Version earlier,
      Snapshot snapshot,
      TrainedModel model,
      Reading reading,
      Function<Version, Leases.Lease> leaseOf) {
    this.snapshot = snapshot;
    EventLog log = snapshot.log();
    EventLog atNewest = log.clamped();
    long whole = model.footprint().versionBytes(log);
    int shared = earlier == null ? 0 : log.sharedWith(earlier.snapshot.log());
    long written = (long) (whole * (1 - shared / Math.max(1.0, log.size())));
    Leases.Lease room = reading.limits.reserveHeap(written);
    try (room) {

      stored =
          earlier == null
              ? index(log, TemporalGraph.empty(model.settings()), 0, model, reading)
              : index(
                  log,
                  earlier.stored,
                  log.sharedFeaturesWith(earlier.snapshot.log(), shared),
                  model,
                  reading);
      clamped =
          atNewest.equals(log)
              ? stored
              : index(
                  atNewest,
                  stored,
                  atNewest.sharedFeaturesWith(log, atNewest.sharedWith(log)),
                  model,
                  reading);
    }
    bytes = whole;
    bytesWritten = written + (earlier == null ? 0 : earlier.bytesWritten);
    now = clamped.log().cutoff(clamped.log().newest().plus(clamped.scale().unit()));
    features = new FeatureCache(clamped, now);
    pastFeatures = features;
    lease = leaseOf.apply(this);
  }

  /** Indexes a log whose first {@code shared} events are those of the earlier index's. */
  private static TemporalGraph index(
      EventLog log, TemporalGraph earlier, int shared, TrainedModel model, Reading reading) {
    return earlier.updatedTo(
        model.spec().layout().view(log, earlier.log(), shared),
        reading.prefetcher,
        reading.call::checkRunning);
  }

  /** The cache for a call's cutoff. Calls about other times leave the one for now in place. */
  FeatureCache features(TemporalGraph graph, Cutoff cutoff) {
    FeatureCache cache = cutoff.equals(now) ? features : pastFeatures;
    if (!cache.shows(graph, cutoff)) {
      cache = new FeatureCache(graph, cutoff);
      pastFeatures = cache;
    }
    return cache;
  }
}
