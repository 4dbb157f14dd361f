package tawrmac.procedures.serving;

import it.unimi.dsi.fastutil.longs.LongSet;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.procedures.changes.Changes;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.Turns;
import tawrmac.procedures.sources.DataWarnings;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventLoader;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.sources.LatestTimes;
import tawrmac.procedures.sources.OutlierWarning;

/**
 * One source's events as one user sees them, kept up to date with the database. Thread-safe: only
 * the call whose turn it is changes the fields, under this object's monitor, which is never held
 * during a read.
 */
final class LiveLog implements AutoCloseable {
  /**
   * Deleted nodes keep their index until a full read, which comes once the indexes have grown by
   * this many and doubled.
   */
  private static final int SPARE_NODES = 100_000;

  private final EventSource source;
  private final Interests interests;
  private final ChangeFeed feed;
  private final ChangeFeed.@Nullable Watch watch;
  private final CacheCounters counters;
  private final boolean readsClock;
  private final Turns readers = new Turns();

  private @Nullable Snapshot current;

  /** Kept until they have been applied, so that a call that fails loses none. */
  private Changes pending = new Changes();

  /** Times before which no event can be missing. */
  private LatestTimes complete = new LatestTimes();

  private Object origin = "";
  private long readAt;

  /** The clock as the last read's queries saw it. */
  private Instant clockAtRead = Instant.MIN;

  private int nodesAtLoad;
  private long outliers;
  private List<String> gaps = List.of();
  private volatile long bytes;

  LiveLog(
      Call call, EventSource source, Interests interests, ChangeFeed feed, CacheCounters counters) {
    this.source = source;
    this.interests = interests;
    this.feed = feed;
    this.counters = counters;
    readsClock = source.readsClock();
    watch = interests.isNone() ? null : feed.watch(call, interests);
  }

  Interests interests() {
    return interests;
  }

  /** The heap that the log takes. */
  long bytes() {
    return bytes;
  }

  /** A copy that goes its own way. Close it after use. */
  synchronized LiveLog fork(Call call) {
    LiveLog copy = new LiveLog(call, source, interests, feed, counters);
    copy.pending.add(pending);
    if (watch != null) {
      copy.pending.add(watch.peek(call));
    }
    copy.current = current;
    copy.origin = origin;
    copy.complete = complete;
    copy.readAt = readAt;
    copy.clockAtRead = clockAtRead;
    copy.outliers = outliers;
    copy.gaps = gaps;
    copy.nodesAtLoad = nodesAtLoad;
    return copy;
  }

  /** The events after every commit so far, and after these changes of the caller's own. */
  Snapshot refresh(Reading reading, Changes own) {
    try (Turns.Turn turn = readers.take(reading.call)) {
      if (turn.isExclusive()) {
        return update(reading, own);
      }
      try (LiveLog copy = fork(reading.call)) {
        return copy.update(reading, own);
      }
    }
  }

  /**
   * Whether a snapshot is this log's latest, and good enough for a call without changes of its own.
   * It is if its read began after the call did, whatever has been committed since. So all the calls
   * that wait for one read share the next.
   */
  boolean serves(Snapshot snapshot, Reading reading) {
    Object wanted = reading.origin();
    synchronized (this) {
      if (!snapshot.isSameAs(current) || !wanted.equals(origin)) {
        return false;
      }
      boolean clockHasMoved = readsClock && reading.statementTime.isAfter(clockAtRead);
      long age = reading.arrivedAt - readAt;
      if (age < 0 && !clockHasMoved) {
        return true;
      }
      if (clockHasMoved || anyChanges(reading.call, Changes::needRead)) {
        return reading.maxStaleness > 0 && age < 1e9 * reading.maxStaleness;
      }
      return !anyChanges(reading.call, changes -> !changes.isEmpty());
    }
  }

  private boolean anyChanges(Call call, Predicate<Changes> test) {
    return test.test(pending) || (watch != null && watch.test(call, test));
  }

  private Snapshot update(Reading reading, Changes own) {
    Call call = reading.call;
    // These are taken before any read, so that a commit during the read counts as a later one.
    long started = System.nanoTime();
    Snapshot last = reading.origin().equals(origin) ? current : null;
    if (last != null && own.isEmpty() && serves(last, reading)) {
      counters.hits.incrementAndGet();
      return last;
    }
    gather(call, own);
    boolean unfollowable =
        pending.needRead() || (readsClock && reading.statementTime.isAfter(clockAtRead));
    call.awaitCommits();
    LatestTimes before = last == null ? new LatestTimes() : last.latest();
    last = last == null ? null : applyPending(last, reading.loader(), unfollowable);
    (last == null ? counters.loads : counters.appends).incrementAndGet();
    if (last == null) {
      last = readAll(reading);
    }
    synchronized (this) {
      current = last;
      pending = new Changes();
      origin = reading.origin();
      readAt = started;
      clockAtRead = reading.statementTime;
      gather(call, new Changes());
      // A read may see a commit and miss the one before it, if both came while it ran.
      complete = pending.needRead() ? before : last.latest();
    }
    bytes = last.log().bytes();
    warnOfOutliers(last.log(), reading);
    return last;
  }

  private Snapshot readAll(Reading reading) {
    synchronized (this) {
      // The old log would take as much heap again.
      current = null;
    }
    // Helpers cannot see the caller's uncommitted changes.
    Prefetcher helpers = reading.call.openChanges().any() ? Prefetcher.NONE : reading.prefetcher;
    Snapshot read = Snapshot.read(reading.loader(), source.labels(), helpers);
    nodesAtLoad = read.log().nodes().size();
    warnOfGaps(read.log(), reading);
    return read;
  }

  /** Once, and again when their number changes. */
  private void warnOfOutliers(EventLog log, Reading reading) {
    long count = InlierRange.of(log).outliers(log).count();
    if (count != outliers) {
      outliers = count;
      OutlierWarning.warning(reading.loader(), log).ifPresent(reading.warn);
    }
  }

  private void warnOfGaps(EventLog log, Reading reading) {
    List<String> warnings = DataWarnings.ofGaps(source, reading.loader(), log);
    // Their counts change with every commit.
    List<String> kinds = warnings.stream().map(warning -> warning.replaceAll("\\d+", "")).toList();
    if (!kinds.equals(gaps)) {
      gaps = kinds;
      warnings.forEach(reading.warn);
    }
  }

  private synchronized void gather(Call call, Changes own) {
    pending.add(own);
    if (watch != null) {
      pending.add(watch.take(call));
    }
  }

  /** Null if only a full read will do. */
  private @Nullable Snapshot applyPending(Snapshot last, EventLoader loader, boolean unfollowable) {
    boolean appendOnly = source.config().get(EventKeys.APPEND_ONLY);
    if ((unfollowable && !appendOnly)
        || last.log().nodes().size() > 2L * nodesAtLoad + SPARE_NODES) {
      return null;
    }
    if (pending.isMissed()) {
      return last.withNodesOfNow(loader).withTail(complete, loader).orElse(null);
    }
    Optional<LongSet> known = loader.reader().originsOf(pending);
    if (known.isEmpty() && !appendOnly) {
      return null;
    }
    LongSet origins = last.originsAt(pending.regrouped);
    known.ifPresent(origins::addAll);
    Snapshot next = last.withChanges(pending, origins, loader);
    return unfollowable ? next.withTail(complete, loader).orElse(null) : next;
  }

  @Override
  public void close() {
    if (watch != null) {
      watch.close();
    }
  }
}
