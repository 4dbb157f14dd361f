package tawrmac.procedures.write;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.TransientFailureException;
import tawrmac.model.Chunks;
import tawrmac.model.Progress;
import tawrmac.model.UserError;
import tawrmac.model.config.Key;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.Workers;
import tawrmac.procedures.values.Nodes;

/**
 * Writes results node by node, each batch in its own transaction, so that a write of any size needs
 * little memory. A node's result is never divided between transactions.
 *
 * <p>Such transactions could not see the caller's uncommitted changes and would wait for its locks
 * for ever. So if the caller has either, everything is written in the caller's transaction.
 */
public final class BatchWriter {
  public static final Key<Integer> BATCH_SIZE =
      Key.integer(
          "writeBatchSize",
          1000,
          1,
          1_000_000,
          "Nodes whose results are written in one transaction.");

  /** A batch that loses a deadlock with another writer is tried this often. */
  private static final int ATTEMPTS = 6;

  /** The pause before another attempt doubles from this. */
  private static final long FIRST_PAUSE_MILLIS = 20;

  /** One node's write starts again at most this often, once for each node that it finds deleted. */
  private static final int MOST_DELETIONS = 1000;

  /**
   * A schema change waits for the caller's lock on a label, a batch waits behind the schema change,
   * and the caller waits for the batch. Neo4j cannot see that cycle. A batch that stalls this long
   * while a transaction waits for its caller is taken to be in it.
   */
  private static final int STALL_SECONDS = 3;

  private final Call call;
  private final Workers workers;
  private final GraphDatabaseService database;
  private final Progress progress;
  private final int batchSize;

  /** What a write changed. */
  public record Counts(long nodes, long properties, long relationships) {
    static final Counts NONE = new Counts(0, 0, 0);

    Counts plus(Counts other) {
      return new Counts(
          nodes + other.nodes, properties + other.properties, relationships + other.relationships);
    }
  }

  /** The counts and the times of a whole write. */
  public record Summary(Counts counts, long computeMillis, long writeMillis) {}

  /** Writes one node's result. It may run again, after a rollback or a failure midway. */
  public record Write(long node, BiFunction<Transaction, Node, Counts> action) {
    /** A write that sets properties. */
    public static Write of(long node, Map<String, Object> properties) {
      return new Write(
          node,
          (tx, found) -> {
            properties.forEach(found::setProperty);
            return new Counts(1, properties.size(), 0);
          });
    }
  }

  /** The database must be the injected one, which carries the caller's rights. */
  public BatchWriter(
      Call call, Workers workers, GraphDatabaseService database, Progress progress, int batchSize) {
    this.call = call;
    this.workers = workers;
    this.database = database;
    this.progress = progress;
    this.batchSize = batchSize;
  }

  /** Computes and writes the nodes' results, a batch at a time. */
  public Summary write(int[] nodes, Function<int[], List<Write>> compute) {
    boolean inCallersTransaction = call.openChanges().any() || call.locks().holdsDataLock();
    Counts total = Counts.NONE;
    long computeNanos = 0;
    long writeNanos = 0;
    int done = 0;
    try {
      for (int[] batch : Chunks.of(nodes, batchSize).toList()) {
        progress.report("Writing", (double) done / nodes.length);
        long started = System.nanoTime();
        List<Write> writes = compute.apply(batch);
        long computed = System.nanoTime();
        total =
            total.plus(inCallersTransaction ? apply(call.tx(), writes, () -> {}) : commit(writes));
        computeNanos += computed - started;
        writeNanos += System.nanoTime() - computed;
        done += batch.length;
      }
    } catch (RuntimeException e) {
      if (inCallersTransaction) {
        throw e;
      }
      throw new UserError(
          String.format(
              Locale.ROOT,
              "The write stopped after %d of %d nodes, whose results are committed. Cause: %s Once"
                  + " that is mended, run the call again to complete it.",
              done,
              nodes.length,
              e.getMessage()),
          e);
    }
    return new Summary(
        total,
        TimeUnit.NANOSECONDS.toMillis(computeNanos),
        TimeUnit.NANOSECONDS.toMillis(writeNanos));
  }

  private Counts commit(List<Write> writes) {

    for (int attempt = 1; ; attempt++) {
      AtomicLong lastStep = new AtomicLong(System.nanoTime());
      AtomicBoolean inCycle = new AtomicBoolean();
      BooleanSupplier stalled =
          () -> {
            if (TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - lastStep.get()) >= STALL_SECONDS
                && call.locks().holdsUpAnother()) {
              inCycle.set(true);
            }
            return inCycle.get();
          };
      try (Transaction tx = database.beginTx()) {
        // A transaction of ours would otherwise wait for a lock after its call is terminated.
        Future<?> watch =
            workers.when(() -> call.isTerminated() || stalled.getAsBoolean(), tx::terminate);
        try {
          Counts counts = apply(tx, writes, () -> lastStep.set(System.nanoTime()));
          tx.commit();
          return counts;
        } finally {
          watch.cancel(false);
        }
      } catch (RuntimeException e) {
        call.checkRunning();
        if (inCycle.get()) {
          throw new UserError(
              "A batch waits for a lock behind an index or constraint change, which waits for this"
                  + " call's transaction. End that transaction first.",
              e);
        }
        if (!(e instanceof TransientFailureException) || attempt == ATTEMPTS) {
          throw e;
        }
        // At once, the batch would take its locks again before the winner has.
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(FIRST_PAUSE_MILLIS << attempt));
      }
    }
  }

  private Counts apply(Transaction tx, List<Write> writes, Runnable afterEach) {
    Counts counts = Counts.NONE;
    for (Write write : writes) {
      call.checkRunning();
      counts = counts.plus(apply(tx, write));
      afterEach.run();
    }
    return counts;
  }

  /**
   * Reads take no locks, so a node that was found may be gone when it is written. The write then
   * starts again without it.
   */
  private static Counts apply(Transaction tx, Write write) {
    for (int attempt = 1; ; attempt++) {
      try {
        return Nodes.find(tx, write.node())
            .map(node -> write.action().apply(tx, node))
            .orElse(Counts.NONE);
      } catch (NotFoundException deletedMeanwhile) {
        if (attempt == MOST_DELETIONS) {
          throw deletedMeanwhile;
        }
      }
    }
  }
}
