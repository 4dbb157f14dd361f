package tawrmac.procedures.serving;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListenerAdapter;
import tawrmac.procedures.sources.EventSource;

/**
 * Tells cache entries of one database's commits. Changes can be inspected only before a commit, and
 * are passed on after it but before its client hears of it. So a call sees every commit made before
 * it.
 */
final class ChangeFeed extends TransactionEventListenerAdapter<Map<ChangeFeed.Watch, Changes>> {
  private final List<Watch> watches = new CopyOnWriteArrayList<>();

  /** The changes to one event source since they were last taken. */
  final class Watch implements AutoCloseable {
    private final EventSource source;
    private Changes pending = new Changes();

    private Watch(EventSource source) {
      this.source = source;
    }

    synchronized Changes take() {
      Changes taken = pending;
      pending = new Changes();
      return taken;
    }

    private synchronized void add(Changes changes) {
      pending.add(changes);
    }

    @Override
    public void close() {
      watches.remove(this);
    }
  }

  Watch watch(EventSource source) {
    Watch watch = new Watch(source);
    watches.add(watch);
    return watch;
  }

  @Override
  public Map<Watch, Changes> beforeCommit(
      TransactionData data, Transaction transaction, GraphDatabaseService database) {
    Map<Watch, Changes> inspected = new HashMap<>();
    for (Watch watch : watches) {
      try {
        inspected.put(watch, Changes.of(data, watch.source));
      } catch (RuntimeException e) {
        // A cache must never fail someone's commit.
        inspected.put(watch, Changes.unknown());
      }
    }
    return inspected;
  }

  @Override
  public void afterCommit(
      TransactionData data,
      @Nullable Map<Watch, Changes> inspected,
      GraphDatabaseService database) {
    for (Watch watch : watches) {
      // A watch that began in mid-commit has not inspected this one.
      Changes changes = inspected == null ? null : inspected.get(watch);
      watch.add(changes == null ? Changes.unknown() : changes);
    }
  }
}
