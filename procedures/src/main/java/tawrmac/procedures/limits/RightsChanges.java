package tawrmac.procedures.limits;

import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.kernel.internal.GraphDatabaseAPI;

/**
 * Tells when users or privileges last changed. A transaction keeps the rights that it began with,
 * so what an older one reads must serve no other.
 */
public final class RightsChanges {
  /** A commit is taken to be in force this long after its timestamp, if not seen sooner. */
  private static final long LONGEST_COMMIT_MILLIS = 5000;

  private final DatabaseManagementService databases;
  private Object seenVersion = "";
  private long seenAt;

  public RightsChanges(DatabaseManagementService databases) {
    this.databases = databases;
  }

  /**
   * A value that is equal for transactions only if they began after the same, latest, change.
   *
   * @param hasPrivileges false for a user who sees everything, whom a commit under way cannot harm
   */
  Object versionFor(long beganAtMillis, boolean hasPrivileges) {
    GraphDatabaseAPI system =
        (GraphDatabaseAPI) databases.database(GraphDatabaseSettings.SYSTEM_DATABASE_NAME);
    Object version = Call.lastCommitOf(system);
    long committedAt = Call.idsOf(system).getLastCommittedTransaction().commitTimestamp();
    long inForceAt =
        Math.min(firstSeenAt(version), committedAt + (hasPrivileges ? LONGEST_COMMIT_MILLIS : 0));
    return version instanceof Long && beganAtMillis > inForceAt ? version : Call.OUTDATED_RIGHTS;
  }

  private synchronized long firstSeenAt(Object version) {
    if (!version.equals(seenVersion)) {
      seenVersion = version;
      seenAt = System.currentTimeMillis();
    }
    return seenAt;
  }
}
