package tawrmac.procedures.serving;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.Timeline;
import tawrmac.model.inference.Targets;
import tawrmac.model.inference.TrainedModel;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.sources.EventLoader;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.sources.RawEvent;
import tawrmac.procedures.sources.StoreReader;
import tawrmac.procedures.values.IdSet;
import tawrmac.procedures.values.Nodes;

/** A model's timeline, kept up to date with the database. The caller must serialise its use. */
final class LiveLog implements AutoCloseable {
  private final TrainedModel model;
  private final EventSource source;
  private final ChangeFeed.@Nullable Watch watch;
  private final CacheCounters counters;

  /** The relationships read so far: a read may see a commit before its notice comes. */
  private IdSet relationships = new IdSet();

  private @Nullable Snapshot current;
  private Object version = "";

  /**
   * The events at one moment. Immutable.
   *
   * @param labelled the nodes with the source label and with the target label, by label
   */
  record Snapshot(Timeline timeline, Map<String, Targets> labelled) {}

  /** Without a watch, any commit causes a full read. */
  LiveLog(
      TrainedModel model,
      EventSource source,
      ChangeFeed.@Nullable Watch watch,
      CacheCounters counters) {
    this.model = model;
    this.source = source;
    this.watch = watch;
    this.counters = counters;
  }

  Snapshot refresh(Call call, Supplier<EventLoader> loader) {
    // Both are taken before anything is read, so that a commit during the read counts as a later
    // one.
    Object now =
        List.of(
            call.lastSecurityCommit(),
            watch == null ? call.lastCommit() : 0,
            source.graph() == null ? "" : loader.get().reader().version());
    Changes changes = watch == null ? new Changes() : watch.take();
    Snapshot last = now.equals(version) && !changes.stale && !touches(changes) ? current : null;
    // If this call fails or is terminated, the changes taken are lost, and the next must read it
    // all.
    current = null;
    if (last == null) {
      last = load(loader.get());
      counters.loads.incrementAndGet();
    } else if (!changes.created.isEmpty() || changes.membersChanged) {
      last = append(last, changes, loader.get());
      counters.appends.incrementAndGet();
    } else {
      counters.hits.incrementAndGet();
    }
    version = now;
    current = last;
    return last;
  }

  private boolean touches(Changes changes) {
    Snapshot last = current;
    return last != null
        && changes
            .touchedNodes
            .longStream()
            .anyMatch(id -> last.timeline().log().nodes().indexOf(id) >= 0);
  }

  private Snapshot load(EventLoader loader) {
    loader.reader().checkNames(false);
    relationships = new IdSet();
    return withMembers(model.timelineOf(loader.load(this::isNew)), loader);
  }

  private Snapshot append(Snapshot last, Changes changes, EventLoader loader) {
    EventBuffer added =
        loader.buffer(((StoreReader) loader.reader()).events(changes.created).filter(this::isNew));
    Timeline timeline =
        last.timeline().follow(last.timeline().log().merge(added, loader::nodeFeatures));
    return changes.membersChanged
        ? withMembers(timeline, loader)
        : new Snapshot(timeline, last.labelled());
  }

  /** Notes a relationship as read, and says whether it had not been. */
  private boolean isNew(RawEvent event) {
    return watch == null
        || !(event instanceof StoreReader.Stored stored)
        || relationships.add(Nodes.id(stored.relationship()));
  }

  private Snapshot withMembers(Timeline events, EventLoader loader) {
    Timeline timeline = events;
    Map<String, Targets> labelled = new HashMap<>();
    for (String label : Set.copyOf(source.labels())) {
      LongArrayList members = loader.nodesWith(label);
      timeline = timeline.follow(timeline.log().withNodes(members, loader::nodeFeatures));
      labelled.put(label, Targets.of(timeline.log().nodes(), members));
    }
    return new Snapshot(timeline, labelled);
  }

  @Override
  public void close() {
    if (watch != null) {
      watch.close();
    }
  }
}
