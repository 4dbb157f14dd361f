package tawrmac.procedures.limits;

import java.util.Set;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.dbms.systemgraph.TopologyGraphDbmsModel;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.exceptions.ProcedureException;
import org.neo4j.io.pagecache.context.TransactionIdSnapshot;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.procedure.Context;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.storageengine.api.TransactionIdStore;
import tawrmac.model.Draws;
import tawrmac.model.Progress;

/**
 * One procedure call: its transaction and its user. With {@link OpenChanges} this holds all use of
 * Neo4j's internal API, and only parts that are the same in 5.26 and 2026.
 */
public final class Call {
  private final DatabaseManagementService databases;
  private final Transaction transaction;
  private final KernelTransaction kernel;
  private final GraphDatabaseAPI database;

  public Call(Context context, DatabaseManagementService databases) throws ProcedureException {
    this.databases = databases;
    transaction = context.transaction();
    kernel = context.kernelTransaction();
    database = context.graphDatabaseAPI();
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
   * lasts.
   */
  public void checkRunning() {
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
    return new OpenChanges(kernel);
  }

  /**
   * Locks a name until the transaction ends, by locking a node id that no store reaches. A
   * uniqueness constraint would do the same, but needs a schema change and the right to make one.
   */
  public void lockName(String name) {
    kernel.locks().acquireExclusiveNodeLock(1L << 60 | Draws.mix(0, name) >>> 8);
  }

  /** Differs from every earlier value once a commit to this database has ended. */
  public Object lastCommit() {
    return lastCommitOf(database);
  }

  /** Changes with every change of users or privileges. */
  public Object lastSecurityCommit() {
    return lastCommitOf(
        (GraphDatabaseAPI) databases.database(GraphDatabaseSettings.SYSTEM_DATABASE_NAME));
  }

  /**
   * Whether commit listeners tell of every change that this user could see. They may not on a
   * cluster member, which is sent transactions, nor under roles, where any property may decide what
   * is visible.
   */
  public boolean listenersSuffice() {
    return database.mode() == TopologyGraphDbmsModel.HostedOnMode.SINGLE
        && (roles().isEmpty() || roles().contains("admin"));
  }

  private static Object lastCommitOf(GraphDatabaseAPI database) {
    TransactionIdStore ids =
        database.getDependencyResolver().resolveDependency(TransactionIdStore.class);
    TransactionIdSnapshot applied = ids.getClosedTransactionSnapshot();
    long last = ids.getLastCommittedTransactionId();
    // A commit gets its id before it reaches the store. While one is on its way, no id describes
    // the store.
    return applied.highestEverSeen() == last && applied.notVisibleTransactions().length == 0
        ? last
        : new Object();
  }
}
