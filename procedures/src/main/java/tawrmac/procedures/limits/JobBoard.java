package tawrmac.procedures.limits;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.neo4j.logging.Log;
import tawrmac.model.Progress;
import tawrmac.model.config.Config;

/** The long calls that are running or waiting on a server. */
public final class JobBoard {
  private static final long LOG_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final List<Job> active = new CopyOnWriteArrayList<>();

  private final Turns trainings = new Turns();

  private final Log log;

  public JobBoard(Log log) {
    this.log = log;
  }

  public Job start(Call call, String procedure, String modelName, Config config) {
    Job job = new Job(call, procedure, modelName, config);
    active.add(job);
    return job;
  }

  /** The caller's own jobs in the caller's database, oldest first. */
  public List<Job> visibleTo(Call call) {
    return active.stream()
        .filter(job -> job.user.equals(call.user()) && job.database.equals(call.database()))
        .toList();
  }

  /** A call's progress, shown in the log, in SHOW TRANSACTIONS and by listProgress. */
  public final class Job implements Progress, AutoCloseable {
    private final Call call;
    private final String id;
    private final String user;
    private final String database;
    private final String procedure;
    private final String modelName;
    private final boolean logged;
    private final long started = System.nanoTime();
    private Turns.@Nullable Turn turn;
    private volatile String task = "Starting";
    private volatile double fraction;
    private volatile boolean waiting;
    private volatile long lastLogged = started;

    private Job(Call call, String procedure, String modelName, Config config) {
      this.call = call;
      this.procedure = procedure;
      this.modelName = modelName;
      id =
          Objects.requireNonNullElseGet(
              config.find(CommonKeys.JOB_ID), () -> UUID.randomUUID().toString());
      user = call.user();
      database = call.database();
      logged = config.get(CommonKeys.LOG_PROGRESS);
    }

    /**
     * Waits until the trainings that came earlier have ended. Events are read only afterwards, so
     * that the queue takes no memory.
     */
    public void awaitTurn() {
      turn =
          trainings.take(
              call,
              () -> {
                waiting = true;
                report("Waiting for another training", 0);
              },
              () -> false);
      waiting = false;
    }

    @Override
    public void report(String now, double done) {
      call.checkRunning();
      boolean changed = !now.equals(task);
      if (changed || (int) (100 * done) != (int) (100 * fraction)) {
        task = now;
        fraction = done;
        String status =
            String.format(
                Locale.ROOT, "%s '%s': %s, %d%%", procedure, modelName, now, (int) (100 * done));
        call.showStatus(status);
        if (logged && (changed || System.nanoTime() - lastLogged > LOG_INTERVAL_NANOS)) {
          lastLogged = System.nanoTime();
          log.info("[%s] %s", id, status);
        }
      }
    }

    public String id() {
      return id;
    }

    public String modelName() {
      return modelName;
    }

    public String task() {
      return procedure + ": " + task;
    }

    public double fraction() {
      return fraction;
    }

    public boolean isWaiting() {
      return waiting;
    }

    public Duration elapsed() {
      return Duration.ofNanos(System.nanoTime() - started);
    }

    /** Lets the next training start. */
    public void endTurn() {
      if (turn != null) {
        turn.close();
      }
    }

    @Override
    public void close() {
      endTurn();
      active.remove(this);
      call.showStatus("");
    }
  }
}
