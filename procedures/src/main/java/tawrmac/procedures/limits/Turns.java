package tawrmac.procedures.limits;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Lets calls do one kind of work in turn, in order of arrival.
 *
 * <p>The call that has the turn may come to wait for one of Neo4j's locks, and the holder of that
 * lock may be in this queue. Neo4j cannot see such a cycle. So no call waits here for one that
 * waits there: it passes it.
 */
public final class Turns {
  private final List<Turn> queue = new ArrayList<>();

  /** One call's place in the queue. Close it when the work is done. */
  public final class Turn implements AutoCloseable {
    private final Call call;
    private boolean first;

    private Turn(Call call) {
      this.call = call;
    }

    /** False if this call passed another, which may go on with its work at any moment. */
    public boolean isExclusive() {
      return first;
    }

    /** Asking Neo4j who waits is slow, so that is done only after a whole timeout. */
    private boolean await(long timeout, TimeUnit unit, BooleanSupplier needless)
        throws InterruptedException {
      synchronized (queue) {
        long deadline = System.nanoTime() + unit.toNanos(timeout);
        while (!queue.get(0).equals(this) && !needless.getAsBoolean()) {
          if (deadline - System.nanoTime() <= 0) {
            return queue.subList(0, queue.indexOf(this)).stream()
                .allMatch(turn -> turn.call.locks().isWaiting());
          }
          TimeUnit.NANOSECONDS.timedWait(queue, deadline - System.nanoTime());
        }
        first = queue.get(0).equals(this);
        return true;
      }
    }

    @Override
    public void close() {
      synchronized (queue) {
        queue.remove(this);
        queue.notifyAll();
      }
    }
  }

  /** Waits for the call's turn, or throws once the call is terminated. */
  public Turn take(Call call) {
    return take(call, () -> {}, () -> false);
  }

  /**
   * The same, but the wait also ends once another call has made the work needless. That test may
   * take only monitors under which no turn is taken or closed.
   */
  public Turn take(Call call, Runnable beforeWaiting, BooleanSupplier needless) {
    Turn turn = new Turn(call);
    synchronized (queue) {
      turn.first = queue.isEmpty();
      queue.add(turn);
    }
    try {
      if (!turn.first) {
        beforeWaiting.run();
        Workers.waitFor(call, (timeout, unit) -> turn.await(timeout, unit, needless));
      }
      return turn;
    } catch (RuntimeException | Error e) {
      turn.close();
      throw e;
    }
  }
}
