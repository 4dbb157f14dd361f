package tawrmac.procedures.serving;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.internal.event.InternalTransactionEventListener;
import tawrmac.procedures.changes.Changes;
import tawrmac.procedures.changes.Committing;
import tawrmac.procedures.changes.Uncommitted;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.OpenChanges;

/**
 * Tells cached logs of one database's commits. Changes can be inspected only before a commit, and
 * are passed on after it but before its client hears of it. So a call sees every commit made before
 * it.
 *
 * <p>Any listener makes Neo4j copy the old properties of all that a transaction changes, so this
 * one is registered only while something watches. As an internal listener it also hears of commits
 * that only create names or indexes, so every commit is accounted for.
 */
final class ChangeFeed extends InternalTransactionEventListener.Adapter<ChangeFeed.Notice> {
  private final DatabaseManagementService databases;
  private final String name;
  private final List<Watch> watches = new CopyOnWriteArrayList<>();
  private CommitLedger ledger = new CommitLedger(0);

  /**
   * What a commit is about to do.
   *
   * @param state to read again after the commit, if another listener, such as a trigger, may add to
   *     it
   */
  record Notice(
      CommitLedger ledger, long ticket, Map<Watch, Changes> changes, @Nullable Uncommitted state) {}

  /** The changes to one event source since they were last taken. */
  final class Watch implements AutoCloseable {
    private final Interests interests;
    private Changes pending = new Changes();

    private Watch(Interests interests) {
      this.interests = interests;
    }

    Changes take(Call call) {
      synchronized (ChangeFeed.this) {
        noticeGaps(call);
        Changes taken = pending;
        pending = new Changes();
        return taken;
      }
    }

    /** What {@link #take} would give, which stays. */
    Changes peek(Call call) {
      synchronized (ChangeFeed.this) {
        noticeGaps(call);
        Changes copy = new Changes();
        copy.add(pending);
        return copy;
      }
    }

    /** Asks something about the changes, which stay. */
    boolean test(Call call, Predicate<Changes> question) {
      synchronized (ChangeFeed.this) {
        noticeGaps(call);
        return question.test(pending);
      }
    }

    @Override
    public void close() {
      synchronized (ChangeFeed.this) {
        if (watches.remove(this) && watches.isEmpty()) {
          databases.unregisterTransactionEventListener(name, ChangeFeed.this);
        }
      }
    }
  }

  ChangeFeed(DatabaseManagementService databases, String name) {
    this.databases = databases;
    this.name = name;
  }

  /**
   * Every commit that is not told to the watch shows in the store once {@link Call#awaitCommits}
   * returns.
   */
  synchronized Watch watch(Call call, Interests interests) {
    if (watches.isEmpty()) {
      databases.registerTransactionEventListener(name, this);
      ledger = new CommitLedger(call.lastCommitId());
    } else {
      noticeGaps(call);
    }
    Watch watch = new Watch(interests);
    watches.add(watch);
    return watch;
  }

  synchronized boolean isListening() {
    return !watches.isEmpty();
  }

  private void noticeGaps(Call call) {
    if (ledger.unheard(call.lastCommitId()) > 0) {
      missAll();
    }
  }

  /** It takes no iterator, as it must work on a full heap. */
  private synchronized void missAll() {
    for (int watch = 0; watch < watches.size(); watch++) {
      watches.get(watch).pending.miss();
    }
  }

  /**
   * A cache must never fail someone's commit, whether the heap is full or Neo4j's internals have
   * changed. Without a notice, the commit counts as missed, and all events are read again.
   */
  @Override
  public @Nullable Notice beforeCommit(
      TransactionData data, KernelTransaction transaction, GraphDatabaseService database) {
    try {
      Map<Watch, Changes> inspected = new HashMap<>();
      for (Watch watch : watches) {
        inspected.put(
            watch, watch.interests.changes(interest -> Committing.changes(data, interest)));
      }
      OpenChanges open = new OpenChanges(transaction, database);
      Uncommitted state = open.hasSeveralListeners() ? Uncommitted.of(open).orElse(null) : null;
      synchronized (this) {
        return new Notice(ledger, ledger.announce(), inspected, state);
      }
    } catch (RuntimeException | Error e) {
      return null;
    }
  }

  @Override
  public void afterCommit(
      TransactionData data, @Nullable Notice notice, GraphDatabaseService database) {
    long id = -1;
    try {
      id = idOf(data);
      passOn(requireNonNull(notice));
    } catch (RuntimeException | Error e) {
      missAll();
    }
    end(notice, id);
  }

  private void passOn(Notice notice) {
    Uncommitted state = notice.state();
    if (state != null) {
      notice
          .changes()
          .forEach((watch, changes) -> changes.add(watch.interests.changes(state::changes)));
    }
    synchronized (this) {
      for (Watch watch : watches) {
        // A watch that began in mid-commit has not inspected this one.
        Changes changes = notice.changes().get(watch);
        watch.pending.add(changes == null ? Changes.missed() : changes);
      }
    }
  }

  @Override
  public void afterRollback(
      TransactionData data, @Nullable Notice notice, GraphDatabaseService database) {
    end(notice, -1);
  }

  private synchronized void end(@Nullable Notice notice, long id) {
    if (notice != null) {
      notice.ledger().end(notice.ticket(), id);
    }
  }

  private static long idOf(TransactionData data) {
    try {
      return data.getTransactionId();
    } catch (IllegalStateException changedNothing) {
      return -1;
    }
  }
}
