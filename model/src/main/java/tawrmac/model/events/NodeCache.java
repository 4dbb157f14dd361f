package tawrmac.model.events;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * A value for each of some nodes, within a bound on their heap. Thread-safe, and a read takes no
 * lock. Nodes lie in pages that are made when first needed, so an empty cache costs a pointer for
 * each page.
 */
public final class NodeCache<T> {
  private static final int PAGE_BITS = 8;
  private static final int PAGE = 1 << PAGE_BITS;

  private final AtomicReferenceArray<@Nullable AtomicReferenceArray<@Nullable T>> pages;
  private final int nodeCount;
  private final AtomicLong room;

  public NodeCache(int nodeCount, long mostBytes) {
    this.nodeCount = nodeCount;
    pages = new AtomicReferenceArray<>((nodeCount + PAGE - 1) >>> PAGE_BITS);
    room = new AtomicLong(mostBytes);
  }

  public @Nullable T get(int node) {
    AtomicReferenceArray<@Nullable T> page =
        node < nodeCount ? pages.get(node >>> PAGE_BITS) : null;
    return page == null ? null : page.get(node & (PAGE - 1));
  }

  /** Keeps a value that adds so many bytes, if there is room, and says whether there was. */
  public boolean offer(int node, T value, int bytes) {
    if (node >= nodeCount || room.get() < bytes) {
      return false;
    }
    if (pages.get(node >>> PAGE_BITS) == null
        && pages.compareAndSet(node >>> PAGE_BITS, null, new AtomicReferenceArray<>(PAGE))) {
      room.addAndGet(-4L * PAGE);
    }
    room.addAndGet(-bytes);
    requireNonNull(pages.get(node >>> PAGE_BITS)).set(node & (PAGE - 1), value);
    return true;
  }
}
