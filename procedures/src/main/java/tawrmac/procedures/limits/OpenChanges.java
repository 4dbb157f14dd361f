package tawrmac.procedures.limits;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Set;
import java.util.function.Predicate;
import org.neo4j.internal.kernel.api.TokenRead;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.lock.ActiveLock;
import org.neo4j.lock.ResourceType;
import org.neo4j.memory.EmptyMemoryTracker;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;

/**
 * What the caller's transaction has changed or locked and not yet committed. In doubt, everything.
 */
public final class OpenChanges {
  private static final Set<ResourceType> SCHEMA =
      Set.of(ResourceType.LABEL, ResourceType.RELATIONSHIP_TYPE);

  private final KernelTransaction kernel;

  OpenChanges(KernelTransaction kernel) {
    this.kernel = kernel;
  }

  public boolean any() {
    return !(kernel instanceof TxStateHolder holder) || holder.hasTxStateWithChanges();
  }

  /** Only if there are {@link #any} changes. */
  public ReadableTransactionState state() {
    return ((TxStateHolder) kernel).txState();
  }

  public TokenRead tokens() {
    return kernel.tokenRead();
  }

  /**
   * Whether the transaction holds a lock on a node or relationship, which it can without any
   * change.
   */
  public boolean holdsDataLocks() {
    return holds(type -> !SCHEMA.contains(type));
  }

  /** Whether the transaction holds a lock on a label or type, as it does after using an index. */
  public boolean holdsSchemaLocks() {
    return holds(SCHEMA::contains);
  }

  private boolean holds(Predicate<ResourceType> kind) {
    // Neo4j 2026 added a parameter to this method.
    for (Method method : kernel.getClass().getMethods()) {
      if (method.getName().equals("activeLocks")) {
        try {
          Object locks =
              method.getParameterCount() == 0
                  ? method.invoke(kernel)
                  : method.invoke(kernel, EmptyMemoryTracker.INSTANCE);
          return ((Collection<?>) locks)
              .stream().map(lock -> ((ActiveLock) lock).resourceType()).anyMatch(kind);
        } catch (ReflectiveOperationException | IllegalArgumentException e) {
          return true;
        }
      }
    }
    return true;
  }
}
