package tawrmac.procedures.limits;

import java.time.Instant;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.neo4j.common.Edition;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.exceptions.ProcedureException;
import org.neo4j.io.pagecache.context.TransactionIdSnapshot;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.procedure.Context;
import org.neo4j.kernel.impl.api.KernelTransactions;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.storageengine.api.TransactionIdStore;
import tawrmac.model.FairExecutor;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;

/**
 * One procedure call: its transaction and its user. The plugin uses only those parts of Neo4j's
 * internal API that are the same in 5.26 and 2026.
 */
public final class Call {
  /** Stands for the rights of a transaction that began before the last change of rights. */
  static final Object OUTDATED_RIGHTS = new Object();

  private final Transaction transaction;
  private final KernelTransaction kernel;
  private final GraphDatabaseAPI database;
  private final Supplier<Object> findRights;
  private @Nullable Object rights;

  /** This call's share of the prediction threads. */
  final FairExecutor.Share share = new FairExecutor.Share();

  public Call(Context context, RightsChanges changes) throws ProcedureException {
    transaction = context.transaction();
    kernel = context.kernelTransaction();
    database = context.graphDatabaseAPI();
    findRights = () -> changes.versionFor(kernel.startTime(), !seesEverything());
  }

  private Call(Call caller, InternalTransaction apart) {
    transaction = apart;
    kernel = apart.kernelTransaction();
    database = caller.database;
    findRights = caller::rights;
  }

  /**
   * Reads committed data alone, in a second transaction with the caller's rights. That one could
   * wait behind a schema change which waits for the caller, a cycle that Neo4j cannot see. So it is
   * terminated as soon as any schema change is held up.
   */
  public void withoutOwnChanges(Workers workers, Consumer<Call> read) {
    try (InternalTransaction apart =
        database.beginTransaction(KernelTransaction.Type.EXPLICIT, kernel.securityContext())) {
      Future<?> watch =
          workers.when(() -> isTerminated() || locks().aSchemaChangeWaits(), apart::terminate);
      try {
        read.accept(new Call(this, apart));
      } finally {
        watch.cancel(false);
      }
    }
  }

  /** The caller's transaction, with the caller's rights. For the calling thread only. */
  public Transaction tx() {
    return transaction;
  }

  public String database() {
    return database.databaseName();
  }

  /** Empty when authentication is off. */
  public String user() {
    return kernel.securityContext().subject().executingUser();
  }

  public Set<String> roles() {
    return Set.copyOf(kernel.securityContext().roles());
  }

  /**
   * Throws if the transaction was terminated or has timed out. Any thread may ask while the call
   * lasts. A prediction thread also gives way to other calls here, so long work must ask often, and
   * never while it holds a monitor.
   */
  public void checkRunning() {
    FairExecutor.giveWay();
    kernel.assertOpen();
  }

  public boolean isTerminated() {
    return kernel.isTerminated();
  }

  /** Progress that is shown nowhere, and only stops the work on termination. */
  public Progress guard() {
    return (task, fraction) -> checkRunning();
  }

  /** Sets what SHOW TRANSACTIONS gives as statusDetails. */
  void showStatus(String status) {
    kernel.setStatusDetails(status);
  }

  public OpenChanges openChanges() {
    return new OpenChanges(kernel, database);
  }

  /** What Cypher's datetime() gives in the caller's statement. */
  public Instant statementTime() {
    return kernel.clocks().statementClock().instant();
  }

  /**
   * Locks a name until the transaction ends, by locking a node id that no store reaches. A
   * uniqueness constraint would do the same, but needs a schema change and the right to make one.
   */
  public void lockName(String name) {
    kernel.locks().acquireExclusiveNodeLock(1L << 60 | SeededRandom.mix(0, name) >>> 8);
  }

  public Locks locks() {
    return new Locks(
        kernel, database.getDependencyResolver().resolveDependency(KernelTransactions.class));
  }

  /** Differs from every earlier value once a commit to this database has ended. */
  public Object lastCommit() {
    return lastCommitOf(database);
  }

  /** Equal for two of a user's calls only if no user or privilege changed between them. */
  public Object rights() {
    if (rights == null) {
      rights = findRights.get();
    }
    return rights;
  }

  /** Whether the caller may have rights that have since been revoked. What it reads is private. */
  public boolean hasOutdatedRights() {
    return rights().equals(OUTDATED_RIGHTS);
  }

  /**
   * Whether the user is known to see every entity. No role proves that, as DENY binds admins too;
   * but Community has no privileges, and nor has a server without logins.
   */
  public boolean seesEverything() {
    return roles().isEmpty()
        && (database.dbmsInfo().edition == Edition.COMMUNITY
            || kernel.securityContext().isAuthDisabled());
  }

  /**
   * Reads on any thread, in a transaction with full rights. Only for a user who {@link
   * #seesEverything}.
   */
  public <T> T readApart(Function<Transaction, T> read) {
    try (Transaction apart = database.beginTx()) {
      return read.apply(apart);
    }
  }

  /** Tells the caller's transaction from every other. */
  public long transactionNumber() {
    return kernel.getTransactionSequenceNumber();
  }

  /** Whether the caller's transaction is still open. Any thread may ask, also after the call. */
  public BooleanSupplier stillOpen() {
    KernelTransaction pooled = kernel;
    long number = transactionNumber();
    return () -> pooled.isOpen() && pooled.getTransactionSequenceNumber() == number;
  }

  /** The id of the latest commit, which may not have reached the store yet. */
  public long lastCommitId() {
    return idsOf(database).getLastCommittedTransactionId();
  }

  /** Waits until every commit so far has reached the store. */
  public void awaitCommits() {
    long last = lastCommitId();
    while (true) {
      TransactionIdSnapshot applied = idsOf(database).getClosedTransactionSnapshot();
      if (applied.highestEverSeen() >= last
          && LongStream.of(applied.notVisibleTransactions()).allMatch(id -> id > last)) {
        return;
      }
      checkRunning();
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
  }

  static TransactionIdStore idsOf(GraphDatabaseAPI database) {
    return database.getDependencyResolver().resolveDependency(TransactionIdStore.class);
  }

  static Object lastCommitOf(GraphDatabaseAPI database) {
    TransactionIdStore ids = idsOf(database);
    TransactionIdSnapshot applied = ids.getClosedTransactionSnapshot();
    long last = ids.getLastCommittedTransactionId();
    // A commit gets its id before it reaches the store. While one is on its way, no id describes
    // the store.
    return applied.highestEverSeen() == last && applied.notVisibleTransactions().length == 0
        ? last
        : new Object();
  }
}
