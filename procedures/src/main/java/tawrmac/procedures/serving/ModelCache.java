package tawrmac.procedures.serving;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.event.DatabaseEventContext;
import org.neo4j.graphdb.event.DatabaseEventListenerAdapter;
import org.neo4j.logging.Log;
import tawrmac.model.Prefetcher;
import tawrmac.model.config.Config;
import tawrmac.model.format.Envelope;
import tawrmac.model.inference.Predictor;
import tawrmac.model.inference.TrainedModel;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.CommonKeys;
import tawrmac.procedures.limits.Leases;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.limits.Workers;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventSource;

/** The loaded models of one server, evicted least recently used first. */
public final class ModelCache extends DatabaseEventListenerAdapter
    implements AutoCloseable, MemoryLimits.Cache {
  /** Each entry inspects every commit, so their number is bounded however small they are. */
  private static final int MAX_ENTRIES = 64;

  private final Workers workers;
  private final Leases leases;
  private final long budget;

  /** Without a setting, the model last used stays even if it is over the budget. */
  private final long mostForOne;

  private final Log log;
  private final CacheCounters counters = new CacheCounters();
  private final LiveLogs logs;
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
      DatabaseManagementService databases, Workers workers, Leases leases, long setting, Log log) {
    this.workers = workers;
    this.leases = leases;
    logs = new LiveLogs(databases, counters);
    budget = setting > 0 ? setting : Runtime.getRuntime().maxMemory() / 4;
    mostForOne = setting > 0 ? setting : MemoryLimits.heapForOneCall();
    this.log = log;
  }

  /** The model with every commit so far. The caller must close the result. */
  public OpenModel open(
      Call call, MemoryLimits limits, String name, OpenModel.Request request, String device) {
    Config config = request.config();
    Object state =
        call.openChanges().any() || call.hasOutdatedRights()
            ? new Object()
            : List.of(call.lastCommit(), call.rights());
    ModelCatalog.Bytes bytes = bytesOf(call, name, state);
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
    OpenModel model = null;
    try {
      EventSource source = stored.source().overriddenBy(config);
      loaded =
          loaded == null ? publish(key, load(call, limits, bytes, stored, source, device)) : loaded;
      loaded.confirmedAt = state;
      Prefetcher helpers = workers.prefetcher(config.get(CommonKeys.CONCURRENCY));
      Reading reading = new Reading(call, limits, source, stored.schema(), helpers, log::warn);
      model = new OpenModel(reading, workers, loaded, request);
      EmptyHistoryCheck.warning(model, config)
          .filter(loaded.warnings::add)
          .ifPresent(warning -> log.warn("The model '%s' may answer poorly. %s", name, warning));
      long needed = loaded.bytes() + loaded.events.bytes();
      if (needed > mostForOne) {
        log.warn(
            "The model '%s' needs %s, more than server.tawrmac.cache_size, so every call reads its"
                + " events again.",
            name, MemoryLimits.format(needed));
        evict(key, loaded);
      }
      shrink(LoadedModel::bytes, Math.max(budget, Math.min(needed, mostForOne)));
      return model;
    } catch (RuntimeException | Error e) {
      if (model != null) {
        model.close();
      } else if (loaded != null) {
        abandon(key, loaded);
      }
      if (e instanceof OutOfMemoryError full) {
        throw MemoryLimits.fullHeap(full);
      }
      throw e;
    }
  }

  private LoadedModel load(
      Call call,
      MemoryLimits limits,
      ModelCatalog.Bytes bytes,
      StoredModel stored,
      EventSource source,
      String device) {
    TrainedModel model = stored.saved().link().with(source.directedness());
    limits.requireModel(device, model.footprint());
    LiveLog events =
        logs.hold(call, source, stored.schema(), Interests.of(call, source, source.reader(call)));
    try {
      return new LoadedModel(
          bytes,
          stored,
          workers.predict(call, () -> new Predictor(model, device)),
          logs,
          events,
          workers,
          leases);
    } catch (RuntimeException | Error e) {
      logs.release(events);
      throw e;
    }
  }

  /** Reads the stored bytes, unless nothing has been committed since this user last did. */
  private ModelCatalog.Bytes bytesOf(Call call, String name, Object state) {
    List<LoadedModel> known = versionsOf(call, name);
    return known.stream()
        .filter(loaded -> loaded.confirmedAt.equals(state))
        .map(loaded -> loaded.saved)
        .findFirst()
        .orElseGet(
            () ->
                new ModelCatalog(call)
                    .bytes(name, known.stream().map(loaded -> loaded.saved).toList()));
  }

  private synchronized List<LoadedModel> versionsOf(Call call, String name) {
    return entries.entrySet().stream()
        .filter(
            entry ->
                entry.getKey().name.equals(name)
                    && entry.getKey().database.equals(call.database())
                    && entry.getKey().user.equals(call.user())
                    && entry.getKey().roles.equals(call.roles()))
        .map(Map.Entry::getValue)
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

  private synchronized void evict(EntryKey key, LoadedModel loaded) {
    if (entries.remove(key, loaded)) {
      loaded.evict();
    }
  }

  /** It also frees the private events of transactions that have ended. */
  @Override
  public synchronized long heapBytes() {
    entries.values().forEach(loaded -> loaded.versions.sweep(false));
    return total(LoadedModel::heapBytes);
  }

  @Override
  public void shrinkHeapTo(long bytes) {
    shrink(LoadedModel::heapBytes, bytes);
  }

  private synchronized void shrink(ToLongFunction<LoadedModel> size, long bytes) {
    entries.values().forEach(loaded -> loaded.versions.sweep(false));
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
      requireNonNull(entries.remove(key)).evict();
    }
  }

  private synchronized long total(ToLongFunction<LoadedModel> size) {
    return entries.values().stream().mapToLong(size).sum()
        + entries.values().stream()
            .map(loaded -> loaded.events)
            .distinct()
            .mapToLong(LiveLog::bytes)
            .sum();
  }

  /** The figures for sysInfo. */
  public synchronized Map<String, Object> statistics() {
    entries.values().forEach(loaded -> loaded.versions.sweep(false));
    Map<String, Object> figures = new TreeMap<>();
    figures.put("cacheBudgetBytes", budget);
    figures.put("cacheUsedBytes", total(LoadedModel::bytes));
    figures.put("cacheHeldBytes", leases.heldBytes());
    figures.put("cacheEntries", (long) entries.size());
    figures.put("cacheLogs", logs.size());
    figures.put("commitListeners", logs.listeners());
    figures.put("cacheHits", counters.hits.get());
    figures.put("cacheAppends", counters.appends.get());
    figures.put("cacheLoads", counters.loads.get());
    figures.put("cacheDerivations", counters.derivations.get());
    figures.put("cacheEvictions", counters.evictions.get());
    return figures;
  }

  @Override
  public void databaseShutdown(DatabaseEventContext event) {
    evictIf(key -> key.database.equals(event.getDatabaseName()));
    logs.forget(event.getDatabaseName());
  }

  @Override
  public void close() {
    evictIf(key -> true);
  }
}
