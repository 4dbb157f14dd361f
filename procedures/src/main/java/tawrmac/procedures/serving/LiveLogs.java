package tawrmac.procedures.serving;

import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.neo4j.dbms.api.DatabaseManagementService;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Schema;

/** The logs in use, each shared by the models that read the same events for the same user. */
final class LiveLogs {
  private final DatabaseManagementService databases;
  final CacheCounters counters;
  private final Map<String, ChangeFeed> feeds = new HashMap<>();
  private final Map<List<Object>, LiveLog> logs = new HashMap<>();
  private final Object2IntOpenHashMap<LiveLog> holders = new Object2IntOpenHashMap<>();

  LiveLogs(DatabaseManagementService databases, CacheCounters counters) {
    this.databases = databases;
    this.counters = counters;
  }

  synchronized LiveLog hold(Call call, EventSource source, Schema schema, Interests interests) {
    ChangeFeed feed =
        feeds.computeIfAbsent(call.database(), name -> new ChangeFeed(databases, name));
    LiveLog log =
        logs.computeIfAbsent(
            List.of(call.database(), call.user(), call.roles(), source.identity(), schema),
            key -> new LiveLog(call, source, interests, feed, counters));
    holders.addTo(log, 1);
    return log;
  }

  synchronized void release(LiveLog log) {
    if (holders.addTo(log, -1) == 1) {
      holders.removeInt(log);
      logs.values().remove(log);
      log.close();
    }
  }

  /** A database that starts under this name may hold other data. */
  synchronized void forget(String database) {
    feeds.remove(database);
    logs.keySet().removeIf(key -> key.get(0).equals(database));
  }

  synchronized long size() {
    return logs.size();
  }

  synchronized long listeners() {
    return feeds.values().stream().filter(ChangeFeed::isListening).count();
  }
}
