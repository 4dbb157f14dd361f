package tawrmac.procedures.limits;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.KernelTransactionHandle;
import org.neo4j.kernel.impl.api.KernelTransactions;
import org.neo4j.lock.ActiveLock;
import org.neo4j.lock.ResourceType;
import org.neo4j.memory.EmptyMemoryTracker;

/** What one transaction's locks are, and who waits for which. Any thread may ask. */
public final class Locks {
  private static final Set<ResourceType> SCHEMA =
      Set.of(ResourceType.LABEL, ResourceType.RELATIONSHIP_TYPE);

  private final KernelTransaction kernel;
  private final KernelTransactions all;

  Locks(KernelTransaction kernel, KernelTransactions all) {
    this.kernel = kernel;
    this.all = all;
  }

  /**
   * Whether the transaction holds a lock on a node or relationship, which it can without any
   * change. In doubt, it does.
   */
  public boolean holdsDataLock() {
    return held()
        .map(locks -> locks.stream().anyMatch(lock -> !SCHEMA.contains(lock.resourceType())))
        .orElse(true);
  }

  boolean isWaiting() {
    long number = kernel.getTransactionSequenceNumber();
    return all.activeTransactions().stream()
        .anyMatch(
            handle ->
                handle.getTransactionSequenceNumber() == number && !awaitedBy(handle).isEmpty());
  }

  /**
   * Whether another transaction waits for this one, as a schema change does for one that has used
   * an index. A schema change outside Cypher does not show what it waits for, and counts.
   */
  public boolean holdsUpAnother() {
    Optional<List<ActiveLock>> held = held();
    Predicate<ActiveLock> isHeld =
        wanted ->
            held.isEmpty()
                || held.get().stream()
                    .anyMatch(
                        lock ->
                            lock.resourceType() == wanted.resourceType()
                                && lock.resourceId() == wanted.resourceId());
    return anyWaitsFor(isHeld);
  }

  /** Whether any transaction waits to change the schema, or waits behind such a change. */
  boolean aSchemaChangeWaits() {
    return anyWaitsFor(wanted -> SCHEMA.contains(wanted.resourceType()));
  }

  private boolean anyWaitsFor(Predicate<ActiveLock> test) {
    return all.activeTransactions().stream()
        .anyMatch(
            handle ->
                handle.executingQuery().isEmpty()
                    ? handle.isSchemaTransaction()
                    : awaitedBy(handle).stream().anyMatch(test));
  }

  private static List<ActiveLock> awaitedBy(KernelTransactionHandle handle) {
    return handle.executingQuery().map(query -> query.snapshot().waitingLocks()).orElse(List.of());
  }

  /** By reflection, as Neo4j 2026 added a parameter. Empty if that fails. */
  private Optional<List<ActiveLock>> held() {
    for (Method method : kernel.getClass().getMethods()) {
      if (method.getName().equals("activeLocks")) {
        try {
          Object locks =
              method.getParameterCount() == 0
                  ? method.invoke(kernel)
                  : method.invoke(kernel, EmptyMemoryTracker.INSTANCE);
          return Optional.of(((Collection<?>) locks).stream().map(ActiveLock.class::cast).toList());
        } catch (ReflectiveOperationException | IllegalArgumentException e) {
          return Optional.empty();
        }
      }
    }
    return Optional.empty();
  }
}
