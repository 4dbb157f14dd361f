package tawrmac.procedures.serving;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.event.DatabaseEventContext;
import org.neo4j.graphdb.event.DatabaseEventListenerAdapter;
import org.neo4j.logging.Log;
import tawrmac.model.config.Config;
import tawrmac.model.format.Envelope;
import tawrmac.model.inference.Predictor;
import tawrmac.model.inference.TrainedModel;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.limits.OpenChanges;
import tawrmac.procedures.limits.Workers;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventSource;

/** The loaded models of one server, evicted least recently used first. */
public final class ModelCache extends DatabaseEventListenerAdapter implements AutoCloseable {
  /** Each entry inspects every commit, so their number is bounded however small they are. */
  private static final int MAX_ENTRIES = 64;

  private final DatabaseManagementService databases;
  private final Workers workers;
  private final MemoryLimits limits;
  private final long budget;
  private final Log log;
  private final CacheCounters counters = new CacheCounters();
  private final Map<String, ChangeFeed> feeds = new ConcurrentHashMap<>();
  private final Map<EntryKey, LoadedModel> entries = new LinkedHashMap<>(16, 0.75f, true);

  /** Events are read with a user's rights, so no entry serves another user or database. */
  private record EntryKey(
      String database,
      String user,
      Set<String> roles,
      String name,
      String checksum,
      Map<String, Object> overrides,
      String device) {}

  public ModelCache(
      DatabaseManagementService databases,
      Workers workers,
      MemoryLimits limits,
      long budget,
      Log log) {
    this.workers = workers;
    this.limits = limits;
    this.databases = databases;
    this.budget = budget;
    this.log = log;
  }

  /** The model with every commit so far. The caller must close the result. */
  public OpenModel open(Call call, String name, Config config, String device) {
    ModelCatalog.Bytes bytes = new ModelCatalog(call).bytes(name, checkedBytes(name));
    Envelope.Opened envelope = bytes.envelope();
    Map<String, Object> overrides =
        config.toMap(EventKeys.ALL.stream().filter(config::has).toList());

    EntryKey key =
        new EntryKey(
            call.database(),
            call.user(),
            call.roles(),
            name,
            envelope.checksum(),
            overrides,
            device);
    LoadedModel loaded = held(key);
    StoredModel stored = loaded == null ? StoredModel.read(envelope) : loaded.stored;
    try {
      EventSource source = stored.source().overriddenBy(config);
      OpenChanges open = call.openChanges();
      // Uncommitted events are for this caller's eyes only, and may yet be rolled back.
      boolean shared =
          source.isPlain()
              ? !open.touch(source.types(), source.labels(), source.nodeProperties())
              : !open.any();
      if (loaded != null && !shared) {
        loaded.release();
        loaded = null;
      }
      if (loaded == null) {
        loaded = load(call, bytes, stored, source, device, shared);
        loaded = shared ? publish(key, loaded) : loaded;
      }
      OpenModel model = new OpenModel(call, workers, limits, loaded, source, config);
      if (loaded.bytes() > budget) {
        log.warn(
            "The model '%s' needs %s, more than server.tawrmac.cache_size, so every call reads its"
                + " events again.",
            name, MemoryLimits.format(loaded.bytes()));
        evict(key, loaded);
      }
      shrink(LoadedModel::bytes, budget);
      return model;
    } catch (RuntimeException | Error e) {
      if (loaded != null) {
        abandon(key, loaded);
      }
      throw e;
    }
  }

  private LoadedModel load(
      Call call,
      ModelCatalog.Bytes bytes,
      StoredModel stored,
      EventSource source,
      String device,
      boolean shared) {
    TrainedModel model = stored.saved().link().with(source.directedness());
    limits.requireModel(device, model.footprint());
    Predictor predictor = workers.predict(call, () -> new Predictor(model, device));
    ChangeFeed feed =
        shared && source.isPlain() && call.listenersSuffice() ? feeds.get(call.database()) : null;
    return new LoadedModel(
        bytes,
        stored,
        predictor,
        new LiveLog(model, source, feed == null ? null : feed.watch(source), counters));
  }

  private synchronized List<ModelCatalog.Bytes> checkedBytes(String name) {
    return entries.entrySet().stream()
        .filter(entry -> entry.getKey().name.equals(name))
        .map(entry -> entry.getValue().saved)
        .toList();
  }

  private synchronized @Nullable LoadedModel held(EntryKey key) {
    LoadedModel loaded = entries.get(key);
    return loaded == null ? null : loaded.hold();
  }

  /** Caches the model, unless another call was first, and drops the name's earlier versions. */
  private synchronized LoadedModel publish(EntryKey key, LoadedModel loaded) {
    LoadedModel earlier = held(key);
    if (earlier != null) {
      loaded.release();
      return earlier;
    }
    evictIf(
        other ->
            other.database.equals(key.database)
                && other.name.equals(key.name)
                && !other.checksum.equals(key.checksum));
    entries.put(key, loaded.hold());
    return loaded;
  }

  /**
   * Lets go after a failure. An entry whose events were never read, perhaps because an override is
   * wrong, leaves with its last caller.
   */
  private synchronized void abandon(EntryKey key, LoadedModel loaded) {
    loaded.release();
    if (loaded.bytes() == 0 && loaded.hasOneHolder()) {
      evict(key, loaded);
    }
  }

  /** Does nothing for a model that is private to its call. */
  private synchronized void evict(EntryKey key, LoadedModel loaded) {
    if (entries.remove(key, loaded)) {
      loaded.release();
    }
  }

  /** Evicts entries until the rest take at most this much heap. */
  public void shrinkHeapTo(long bytes) {
    shrink(LoadedModel::heapBytes, bytes);
  }

  private synchronized void shrink(ToLongFunction<LoadedModel> size, long bytes) {
    while (entries.size() > MAX_ENTRIES || (!entries.isEmpty() && total(size) > bytes)) {
      evictIf(entries.keySet().iterator().next()::equals);
      counters.evictions.incrementAndGet();
    }
  }

  public void forget(String database, String name) {
    evictIf(key -> key.database.equals(database) && key.name.equals(name));
  }

  private synchronized void evictIf(Predicate<EntryKey> test) {
    for (EntryKey key : entries.keySet().stream().filter(test).toList()) {
      requireNonNull(entries.remove(key)).release();
    }
  }

  private synchronized long total(ToLongFunction<LoadedModel> size) {
    return entries.values().stream().mapToLong(size).sum();
  }

  /** The figures for sysInfo. */
  public synchronized Map<String, Object> statistics() {
    return new TreeMap<>(
        Map.of(
            "cacheBudgetBytes",
            budget,
            "cacheUsedBytes",
            total(LoadedModel::bytes),
            "cacheEntries",
            (long) entries.size(),
            "cacheHits",
            counters.hits.get(),
            "cacheAppends",
            counters.appends.get(),
            "cacheLoads",
            counters.loads.get(),
            "cacheEvictions",
            counters.evictions.get()));
  }

  @Override
  public void databaseStart(DatabaseEventContext event) {
    String name = event.getDatabaseName();
    if (!name.equals("system") && !feeds.containsKey(name)) {
      ChangeFeed feed = new ChangeFeed();
      databases.registerTransactionEventListener(name, feed);
      feeds.put(name, feed);
    }
  }

  @Override
  public void databaseShutdown(DatabaseEventContext event) {
    String name = event.getDatabaseName();
    ChangeFeed feed = feeds.remove(name);
    evictIf(key -> key.database.equals(name));
    if (feed != null) {
      databases.unregisterTransactionEventListener(name, feed);
    }
  }

  @Override
  public void close() {
    evictIf(key -> true);
  }
}
