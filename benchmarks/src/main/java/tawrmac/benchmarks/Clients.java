package tawrmac.benchmarks;

import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.neo4j.driver.exceptions.ClientException;

/** Bolt clients that ask without a pause for a bounded time, and what they measured. */
record Clients(double[] seconds, double perSecond, long refusals) {
  /** A client that does something else meanwhile, so many times a second; 0 is without a pause. */
  record Neighbour(double perSecond, Runnable action) {}

  /**
   * A call that the plugin refuses for want of memory is counted, and any other failure ends all.
   */
  static Clients run(int count, double duration, Runnable call, Neighbour... neighbours) {
    long started = System.nanoTime();
    return run(count, () -> System.nanoTime() - started < 1e9 * duration, call, neighbours);
  }

  /** The same for as long as a condition holds. */
  static Clients run(int count, BooleanSupplier going, Runnable call, Neighbour... neighbours) {
    ExecutorService threads = Executors.newCachedThreadPool();
    AtomicLong refusals = new AtomicLong();
    long started = System.nanoTime();
    try {
      List<CompletableFuture<double[]>> all =
          Stream.concat(
                  Collections.nCopies(count, new Neighbour(0, call)).stream(),
                  Stream.of(neighbours))
              .map(
                  one -> CompletableFuture.supplyAsync(() -> repeat(one, going, refusals), threads))
              .toList();
      double[] seconds =
          all.stream().limit(count).flatMapToDouble(own -> DoubleStream.of(own.join())).toArray();
      double elapsed = (double) (System.nanoTime() - started) / 1e9;
      all.forEach(CompletableFuture::join);
      return new Clients(seconds, seconds.length / elapsed, refusals.get());
    } finally {
      threads.shutdown();
    }
  }

  private static double[] repeat(Neighbour client, BooleanSupplier going, AtomicLong refusals) {
    DoubleStream.Builder seconds = DoubleStream.builder();
    long started = System.nanoTime();
    for (int round = 1; going.getAsBoolean(); round++) {
      try {
        seconds.add(Bench.seconds(client.action()));
      } catch (ClientException e) {
        if (!String.valueOf(e.getMessage()).contains("server.memory.heap.max_size")) {
          throw e;
        }
        refusals.incrementAndGet();
      }
      if (client.perSecond() > 0) {
        LockSupport.parkNanos(
            started + (long) (1e9 * round / client.perSecond()) - System.nanoTime());
      }
    }
    return seconds.build().toArray();
  }

  /** The lists a second, and the median, 99th percentile and slowest time. */
  List<String> cells() {
    return Stream.concat(
            Stream.of(Table.format("%.0f", perSecond)),
            DoubleStream.of(0.5, 0.99, 1)
                .mapToObj(share -> Table.seconds(Table.quantile(seconds, share))))
        .toList();
  }
}
