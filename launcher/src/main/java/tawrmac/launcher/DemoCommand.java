package tawrmac.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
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
      description = "The time column: numbers or dates.")
  private @Nullable String time;

  @Option(
      names = "--time-format",
      paramLabel = "PATTERN",
      description = "A java.time pattern for dates that could mean two things, such as 'd/M/yyyy'.")
  private @Nullable String timeFormat;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding, if it is neither Unicode nor windows-1252.")
  private @Nullable String encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "TEXT",
      description = "The delimiter, such as ';' or tab. Detected by default.")
  private @Nullable String delimiter;

  @Option(
      names = "--bipartite",
      description =
          "Source 7 and target 7 are different nodes. Assumed if the two columns name different"
              + " kinds of thing.")
  private boolean bipartite;

  @Option(
      names = "--no-bipartite",
      description = "Source 7 and target 7 are one node, whatever the columns are called.")
  private boolean notBipartite;

  @Option(
      names = "--type",
      paramLabel = "COLUMN",
      description = "The column with each event's kind. Detected from --target-type.")
  private @Nullable String type;

  @Option(
      names = "--target-type",
      paramLabel = "KIND",
      description =
          "Predicts only events of this kind, such as purchase, from all. May be repeated.")
  private List<String> targetTypes = new ArrayList<>();

  @Option(
      names = "--horizon",
      paramLabel = "PERIOD",
      description =
          "Makes probabilities the chance within this period: such as 28d, 12h or 4w for dates,"
              + " else a number in the time's units.")
  private @Nullable String horizon;

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "Writes all predictions to this CSV file.")
  private @Nullable Path output;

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
    if (bipartite && notBipartite) {
      throw new Problem("Give only one of --bipartite and --no-bipartite.");
    }
    EventFile read = file == null ? null : read(file);
    List<Event> events = read == null ? SampleGraph.generate(400, 15_000, 1) : read.events();
    List<Object> times =
        read == null
            ? events.stream().map(event -> requireNonNull(event.properties().get("time"))).toList()
            : read.times();
    Object period = horizon == null ? null : period(horizon, times.get(0) instanceof Number);
    if (output != null) {
      PredictionFile.check(output, file);
    }
    if (check) {
      IntStream.range(0, Math.min(CHECKED_EVENTS, events.size()))
          .forEach(
              i ->
                  System.out.println(
                      "  "
                          + events.get(i).source()
                          + " -> "
                          + events.get(i).target()
                          + " at "
                          + times.get(i)));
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
    Optional.ofNullable(period).ifPresent(length -> keys.put("horizon", length));
    keys.put("targetRelationshipType", targetTypes);
    Path folder = home == null ? Files.createTempDirectory("tawrmac-demo") : home;
    System.out.println("Starting Neo4j");
    ServerHome serverHome = new ServerHome(folder);
    try (LocalServer server = new LocalServer(gpu ? serverHome.withGpu() : serverHome)) {
      if (gpu) {
        System.out.println("CUDA: " + server.sysInfo("cudaStatus"));
      }
      MainJob job = new MainJob(server, System.out);
      job.run(events, bipartite, keys);
      if (output != null) {
        job.export(output, read == null ? List.of("source", "target") : read.columns());
      }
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

  /** A number where times are numbers, else a Duration. */
  static Object period(String text, boolean numbers) {
    Matcher parts =
        Pattern.compile("(?i)P?(\\d{1,15}(?:\\.\\d+)?) ?(|h|hours?|d|days?|w|weeks?)")
            .matcher(text);
    double amount = parts.matches() ? Double.parseDouble(parts.group(1)) : 0;
    if (amount == 0 || parts.group(2).isEmpty() != numbers) {
      throw new Problem(
          numbers
              ? "The times are numbers, so give --horizon a number above 0 in their units, such as"
                  + " 2419200 for 28 days in seconds."
              : "The times are dates, so give --horizon a period above 0, such as 28d, 12h or 4w.");
    }
    return numbers
        ? (Object) amount
        : Duration.ofSeconds(
            (long)
                (amount
                    * 3600
                    * switch (Character.toLowerCase(parts.group(2).charAt(0))) {
                      case 'h' -> 1;
                      case 'd' -> 24;
                      default -> 7 * 24;
                    }));
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new Problem(
          "There is no encoding '"
              + name
              + "'. Give --encoding a name such as utf-8 or shift_jis.");
    }
  }

  private EventFile read(Path path) {
    EventFile read =
        EventFile.of(
            CsvTable.read(path, encoding == null ? null : charset(encoding), delimiter),
            new EventFile.Options(
                Arrays.asList(source, target, time),
                timeFormat,
                (bipartite || notBipartite) ? Boolean.valueOf(bipartite) : null,
                type,
                targetTypes));
    bipartite = read.bipartite();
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
    read.notes().forEach(System.out::println);
    return read;
  }
}
