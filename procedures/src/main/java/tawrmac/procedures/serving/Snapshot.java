package tawrmac.procedures.serving;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeSet;
import tawrmac.procedures.changes.Changes;
import tawrmac.procedures.sources.EventLoader;
import tawrmac.procedures.sources.LatestTimes;

/**
 * One source's events at one moment. Immutable.
 *
 * @param labelled the nodes with the source label and with the target label, by label
 */
record Snapshot(EventLog log, Map<String, NodeSet> labelled, LatestTimes latest) {
  static Snapshot read(EventLoader loader, List<String> labels, Prefetcher prefetcher) {
    loader.reader().checkNames(false);
    Snapshot snapshot = new Snapshot(loader.load(prefetcher), Map.of(), loader.latestTimes());
    for (String label : labels) {
      snapshot = snapshot.withMembers(label, loader.nodesWith(label), loader);
    }
    return snapshot;
  }

  @SuppressWarnings("ReferenceEquality") // Comparing the parts would be slow, and say no more.
  boolean isSameAs(@Nullable Snapshot other) {
    return this == other;
  }

  /** Reads again the nodes that the changes name, and the events of these origins. */
  Snapshot withChanges(Changes changes, LongSet origins, EventLoader loader) {
    EventLog described =
        log.withFeatures(changes.refeatured, loader::nodeFeatures)
            .withFeatures(changes.regrouped, loader::nodeFeatures);
    Snapshot next =
        with(
            described.edit(
                described.from(origins),
                loader.buffer(loader.reader().eventsOf(origins), null),
                loader::nodeFeatures),
            loader);
    for (Map.Entry<String, NodeSet> members : labelled.entrySet()) {
      LongPredicate differs =
          id ->
              loader.isMember(id, members.getKey())
                  != (log.nodes().indexOf(id) >= 0
                      && members.getValue().contains(log.nodes().indexOf(id)));
      LongSet toggled =
          LongOpenHashSet.toSet(
              LongStream.concat(changes.relabelled.longStream(), changes.regrouped.longStream())
                  .filter(differs));
      if (!toggled.isEmpty()) {
        LongSet ids =
            LongOpenHashSet.toSet(
                IntStream.of(members.getValue().all()).mapToLong(log.nodes()::id));
        toggled.forEach(
            (long id) -> {
              if (!ids.remove(id)) {
                ids.add(id);
              }
            });
        next = next.withMembers(members.getKey(), new LongArrayList(ids), loader);
      }
    }
    return next;
  }

  /** Reads again every node's features and labels, but no event. */
  Snapshot withNodesOfNow(EventLoader loader) {
    Snapshot next =
        with(
            log.withFeatures(
                LongArrayList.toList(
                    IntStream.range(0, log.nodes().size()).mapToLong(log.nodes()::id)),
                loader::nodeFeatures),
            loader);
    for (String label : labelled.keySet()) {
      next = next.withMembers(label, loader.nodesWith(label), loader);
    }
    return next;
  }

  /**
   * Reads again the events from the newest of these times on, and any node updates. Empty if there
   * is no such time.
   */
  Optional<Snapshot> withTail(LatestTimes complete, EventLoader loader) {
    return complete
        .upTo(log.size() == 0 ? Moment.of(Long.MIN_VALUE) : log.time(InlierRange.of(log).end() - 1))
        .map(
            since -> {
              BitSet tail = new BitSet();
              tail.set(log.before(since.getKey()), log.size());
              EventLog edited =
                  log.edit(
                      tail,
                      loader.buffer(loader.reader().eventsSince(since.getValue()), since.getKey()),
                      loader::nodeFeatures);
              return with(
                  loader.schema().updateWidth() == 0
                      ? edited
                      : edited.withUpdates(loader.updates(), loader::nodeFeatures),
                  loader);
            });
  }

  /** The origins of some nodes' events. A node that a rule now hides cannot be asked for them. */
  LongSet originsAt(LongSet nodes) {
    BitSet wanted = new BitSet();
    nodes
        .longStream()
        .mapToInt(log.nodes()::indexOf)
        .filter(node -> node >= 0)
        .forEach(wanted::set);
    return LongOpenHashSet.toSet(
        IntStream.range(0, wanted.isEmpty() ? 0 : log.size())
            .filter(event -> wanted.get(log.source(event)) || wanted.get(log.target(event)))
            .mapToLong(log::origin)
            .filter(origin -> origin >= 0));
  }

  private Snapshot with(EventLog later, EventLoader loader) {
    return new Snapshot(later, labelled, latest.with(loader.latestTimes()));
  }

  private Snapshot withMembers(String label, LongArrayList ids, EventLoader loader) {
    EventLog later = log.withNodes(ids, loader::nodeFeatures);
    Map<String, NodeSet> all = new HashMap<>(labelled);
    all.put(label, NodeSet.of(later.nodes(), ids));
    return new Snapshot(later, all, latest);
  }
}
