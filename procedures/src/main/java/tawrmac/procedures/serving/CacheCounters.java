package tawrmac.procedures.serving;

import java.util.concurrent.atomic.AtomicLong;

/** How calls were served since the server started. */
final class CacheCounters {
  final AtomicLong hits = new AtomicLong();
  final AtomicLong appends = new AtomicLong();
  final AtomicLong loads = new AtomicLong();
  final AtomicLong derivations = new AtomicLong();
  final AtomicLong evictions = new AtomicLong();
}
