package tawrmac.benchmarks;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import tawrmac.launcher.Checkout;
import tawrmac.launcher.Problem;

/** The data sets that a benchmark may use. */
record DataFolder(Path folder, @Nullable List<String> chosen, int jobs, @Nullable Path otherJar) {
  /** The plugin to measure. */
  Path jar() {
    return otherJar == null ? Checkout.pluginJar() : otherJar;
  }

  /** The sets that the user chose, else those of the usual ones that are here. */
  List<String> names(List<String> usual) {
    List<String> names =
        chosen != null ? chosen : usual.stream().filter(name -> file(name).isPresent()).toList();
    if (names.isEmpty()) {
      throw new Problem(
          folder + " has none of the data sets " + usual + ". Name others with --sets.");
    }
    return names;
  }

  DataSet read(String name, String... numbers) {
    return DataSet.read(
        name,
        file(name)
            .orElseThrow(
                () ->
                    new Problem(
                        folder
                            + " has no "
                            + name
                            + ".csv.gz, "
                            + name
                            + ".csv or ml_"
                            + name
                            + ".csv.")),
        numbers);
  }

  /** The text of a gzipped file that a benchmark needs. */
  String text(String name) throws IOException {
    Path file = folder.resolve(name);
    if (!Files.isRegularFile(file)) {
      throw new Problem(folder + " has no " + name + ", which this benchmark needs.");
    }
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  /**
   * Runs the work for each set on a server of its own that holds the set, and gives the results in
   * order.
   */
  <T> List<T> each(List<String> usual, boolean gds, BiFunction<DataSet, Bench, T> work)
      throws InterruptedException {
    return each(usual, gds, whole -> whole, work);
  }

  /** The same for a part of each set. */
  <T> List<T> each(
      List<String> usual,
      boolean gds,
      UnaryOperator<DataSet> part,
      BiFunction<DataSet, Bench, T> work)
      throws InterruptedException {
    List<Callable<T>> runs = new ArrayList<>();
    for (String name : names(usual)) {
      runs.add(
          () -> {
            DataSet set = part.apply(read(name));
            try (Bench bench =
                new Bench(
                    home ->
                        (gds ? home.withGds() : home)
                            .plugin(jar())
                            .set("server.tawrmac.tensor_threads", jobs > 1 ? "1" : null))) {
              return work.apply(set, bench.load(set));
            }
          });
    }
    ExecutorService pool = Executors.newFixedThreadPool(jobs);
    try {
      List<T> results = new ArrayList<>();
      for (Future<T> result : pool.invokeAll(runs)) {
        results.add(result.get());
      }
      return results;
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } finally {
      pool.shutdown();
    }
  }

  private Optional<Path> file(String name) {
    List<String> wanted =
        List.of(name + ".csv.gz", name + ".csv", "ml_" + name + ".csv", "ml_" + name + ".csv.gz");
    try (Stream<Path> files = Files.walk(folder, 2)) {
      return files
          .filter(file -> wanted.stream().anyMatch(file.getFileName().toString()::equalsIgnoreCase))
          .sorted()
          .findFirst();
    } catch (IOException e) {
      throw new Problem("Cannot read the folder " + folder + ": " + e);
    }
  }
}
