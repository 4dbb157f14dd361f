package tawrmac.procedures.limits;

import java.util.List;
import tawrmac.model.config.Key;

/** The keys that every procedure accepts, as in GDS. */
public final class CommonKeys {
  public static final Key<Integer> CONCURRENCY =
      Key.integer(
          "concurrency", 4, 1, 1024, "Most threads for this call, within the server's settings.");
  public static final Key<Boolean> LOG_PROGRESS =
      Key.flag("logProgress", true, "Whether long work reports to the log.");
  public static final Key<String> JOB_ID =
      Key.text(
          "jobId", "The name of this call in the log and in `listProgress`. Random by default.");

  public static final List<Key<?>> ALL = List.of(CONCURRENCY, LOG_PROGRESS, JOB_ID);

  private CommonKeys() {}
}
