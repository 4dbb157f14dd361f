package tawrmac.launcher;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** install/demo. */
@Command(
    name = "install/demo",
    sortOptions = false,
    description =
        "Starts a Neo4j server with the plugin, loads events, trains, writes embeddings and links,"
            + " and prints the result.")
public final class DemoCommand implements Callable<Integer> {
  private static final int CHECKED_EVENTS = 5;

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "A CSV file of events, gzipped or not. Without it, a generated sample is used.")
  private @Nullable Path file;

  @Option(
      names = "--source",
      paramLabel = "COLUMN",
      description = "The source column, by name or by number from 1. Detected by default.")
  private @Nullable String source;

  @Option(names = "--target", paramLabel = "COLUMN", description = "The target column.")
  private @Nullable String target;

  @Option(
      names = "--time",
      paramLabel = "COLUMN",
      description = "The time column: numbers or ISO-8601 dates.")
  private @Nullable String time;

  @Option(
      names = "--time-format",
      paramLabel = "PATTERN",
      description = "A java.time pattern for other dates, such as 'd/M/yyyy'.")
  private @Nullable String timeFormat;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding, if it is not Unicode, such as windows-1252.")
  private @Nullable Charset encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "TEXT",
      description = "The delimiter. Detected by default.")
  private @Nullable String delimiter;

  @Option(
      names = "--bipartite",
      description =
          "Source 7 and target 7 are different nodes. Assumed if the target column is an item or"
              + " product.")
  private boolean bipartite;

  @Option(names = "--undirected", description = "The order of source and target means nothing.")
  private boolean undirected;

  @Option(names = "--gpu", description = "Uses the CUDA build of PyTorch, a download of 2.5 GB.")
  private boolean gpu;

  @Option(names = "--epochs", paramLabel = "N", description = "Most training epochs.")
  private @Nullable Integer epochs;

  @Option(
      names = "--home",
      paramLabel = "DIR",
      description = "Keeps the database in this new folder, for install/server --home DIR.")
  private @Nullable Path home;

  @Option(names = "--check", description = "Only shows how the file is read.")
  private boolean check;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  public static void main(String[] arguments) {
    Commands.exitWith(new DemoCommand(), arguments);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<Event> events = file == null ? SampleGraph.generate(400, 15_000, 1) : read(file);
    if (check) {
      events.stream()
          .limit(CHECKED_EVENTS)
          .forEach(
              event ->
                  System.out.println(
                      "  "
                          + event.source()
                          + " -> "
                          + event.target()
                          + " at "
                          + event.properties().get("time")));
      return 0;
    }
    if (home != null
        && Files.exists(home)
        && !(Files.isDirectory(home) && PathUtils.isEmptyDirectory(home))) {
      throw new Problem(home + " is not an empty folder. Give --home a new one.");
    }
    Map<String, Object> keys =
        new HashMap<>(Map.of("orientation", undirected ? "UNDIRECTED" : "NATURAL"));
    Optional.ofNullable(timeFormat).ifPresent(format -> keys.put("timeFormat", format));
    Optional.ofNullable(epochs).ifPresent(count -> keys.put("maxEpochs", count));
    Path folder = home == null ? Files.createTempDirectory("tawrmac-demo") : home;
    System.out.println("Starting Neo4j");
    ServerHome serverHome = new ServerHome(folder);
    try (LocalServer server = new LocalServer(gpu ? serverHome.withGpu() : serverHome)) {
      if (gpu) {
        System.out.println("CUDA: " + server.sysInfo("cudaStatus"));
      }
      new MainJob(server, System.out).run(events, bipartite, keys);
    } finally {
      if (home == null) {
        PathUtils.deleteDirectory(folder);
      }
    }
    if (home != null) {
      System.out.printf("%nExplore the result with: install/server --home %s%n", home);
    }
    return 0;
  }

  private List<Event> read(Path path) {
    EventFile read =
        EventFile.of(CsvTable.read(path, encoding, delimiter), Arrays.asList(source, target, time));
    bipartite |= read.looksBipartite();
    System.out.printf(
        Locale.ROOT,
        "Read %,d events: source '%s', target '%s', time '%s'%s%n",
        read.events().size(),
        read.columns().get(0),
        read.columns().get(1),
        read.columns().get(2),
        bipartite ? ", as a bipartite graph" : "");
    if (!read.incomplete().isEmpty()) {
      System.out.printf(
          Locale.ROOT,
          "Rows left out for lack of a source, target or time: %,d, the first on line %d%n",
          read.incomplete().size(),
          read.incomplete().get(0));
    }
    return read.events();
  }
}
