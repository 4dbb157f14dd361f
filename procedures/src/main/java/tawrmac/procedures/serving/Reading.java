package tawrmac.procedures.serving;

import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventLoader;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Schema;

/** What one call brings to a read of the events, and how fresh it needs them. For one thread. */
final class Reading {
  final Call call;
  final MemoryLimits limits;
  final EventSource source;
  final Prefetcher prefetcher;
  final Consumer<String> warn;

  /** In seconds. */
  final double maxStaleness;

  /** When the call began, by {@link System#nanoTime}. It must see every commit before that. */
  final long arrivedAt;

  /** The clock as the call's queries see it. */
  final Instant statementTime;

  private final Schema schema;
  private @Nullable EventLoader loader;
  private @Nullable Object origin;

  Reading(
      Call call,
      MemoryLimits limits,
      EventSource source,
      Schema schema,
      Prefetcher prefetcher,
      Consumer<String> warn) {
    this(call, limits, source, schema, prefetcher, warn, System.nanoTime(), call.statementTime());
  }

  private Reading(
      Call call,
      MemoryLimits limits,
      EventSource source,
      Schema schema,
      Prefetcher prefetcher,
      Consumer<String> warn,
      long arrivedAt,
      Instant statementTime) {
    this.call = call;
    this.limits = limits;
    this.source = source;
    this.schema = schema;
    this.prefetcher = prefetcher;
    this.warn = warn;
    this.arrivedAt = arrivedAt;
    this.statementTime = statementTime;
    maxStaleness = source.config().get(EventKeys.MAX_STALENESS);
  }

  /** The same need, met in another transaction of the caller's. */
  Reading in(Call other) {
    return new Reading(other, limits, source, schema, prefetcher, warn, arrivedAt, statementTime);
  }

  /** Made when first needed, as that checks any queries. */
  EventLoader loader() {
    if (loader == null) {
      loader = EventLoader.fitting(call, limits, source, schema);
    }
    return loader;
  }

  /** The rights and the projection that events are read under. A log serves only an equal one. */
  Object origin() {
    if (origin == null) {
      origin = List.of(call.rights(), source.graph() == null ? "" : loader().reader().version());
    }
    return origin;
  }
}
