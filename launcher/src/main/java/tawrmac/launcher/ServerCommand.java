package tawrmac.launcher;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;

/** install/server. */
@Command(
    name = "install/server",
    sortOptions = false,
    showDefaultValues = true,
    description =
        "Runs a local Neo4j with the plugin and Neo4j Browser until you press Ctrl-C. Its data is"
            + " kept between runs.")
public final class ServerCommand implements Callable<Integer> {
  @Option(names = "--home", paramLabel = "DIR", description = "The folder for data and logs.")
  private Path home = Checkout.root().resolve(".neo4j");

  @Option(names = "--gds", description = "Adds OpenGDS.")
  private boolean gds;

  @Option(names = "--gpu", description = "Uses the CUDA build of PyTorch, a download of 2.5 GB.")
  private boolean gpu;

  @Option(
      names = "--auth",
      description =
          "Asks for a login, at first neo4j/neo4j. Without it any local program can connect.")
  private boolean auth;

  @Option(names = "--bolt-port", paramLabel = "PORT")
  private int boltPort = 7687;

  @Option(names = "--http-port", paramLabel = "PORT")
  private int httpPort = 7474;

  @Option(
      names = "--heap",
      paramLabel = "SIZE",
      description = "The heap's limit, such as 4g. By default a quarter of the machine's memory.")
  private @Nullable String heap;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      showDefaultValue = Visibility.NEVER,
      description = "A line for neo4j.conf, which is written anew at each start.")
  private Map<String, String> settings = new HashMap<>();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  public static void main(String[] arguments) {
    Commands.exitWith(new ServerCommand(), arguments);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    ServerHome server =
        ServerHome.chosenByUser(home)
            .withBrowser(boltPort, httpPort)
            .set("dbms.security.auth_enabled", String.valueOf(auth));
    if (gpu) {
      server.withGpu();
    }
    settings.forEach(server::set);
    Optional.ofNullable(heap).ifPresent(server::heap);
    System.out.println("Starting Neo4j in " + server.path());
    try (LocalServer running = new LocalServer(gds ? server.withGds() : server)) {
      System.out.println(
          "Neo4j Browser: http://localhost:"
              + httpPort
              + (auth ? "" : " (choose \"No authentication\")"));
      System.out.println("Bolt:          " + running.uri());
      System.out.println("LOAD CSV reads " + server.path().resolve("import"));
      System.out.println("Ready. Press Ctrl-C to stop.");
      return running.awaitExit();
    }
  }
}
