package tawrmac.launcher;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A server's folder and how to run it. It listens on loopback only and reports nothing to anyone.
 */
public final class ServerHome {
  private static final String HEADER =
      "# Written by install/server at each start. Use its --set option.";

  private final Path home;
  private final Map<String, String> settings = new TreeMap<>();
  private Path libraries =
      Checkout.server("5.")
          .orElseThrow(
              () ->
                  new Problem(
                      "There is no Neo4j server yet. Build it with: mvn package -DskipTests"));
  private String mainClass = "org.neo4j.server.CommunityEntryPoint";
  private Path javaHome = Path.of(System.getProperty("java.home"));
  private final List<String> jvmOptions = new ArrayList<>();
  private @Nullable Path plugin;
  private boolean gds;
  private boolean installed;
  private int boltPort;
  private int httpPort;

  public ServerHome(Path home) {
    this.home = home.toAbsolutePath();
    settings.put("server.default_listen_address", "127.0.0.1");
    settings.put("dbms.usage_report.enabled", "false");
    settings.put("client.allow_telemetry", "false");
    settings.put("dbms.security.auth_enabled", "false");
    settings.put("server.bolt.enabled", "true");
    settings.put("server.http.enabled", "false");
    settings.put("server.directories.import", "import");
    settings.put("server.memory.pagecache.size", "512m");
    settings.put("db.tx_log.preallocate", "false");
    // One unpacked PyTorch serves every server of this checkout.
    settings.put(
        "server.tawrmac.native_directory",
        Checkout.gathered("native").toString().replace('\\', '/'));
  }

  /**
   * A home that a user named. Its configuration will be overwritten, so it may not be another
   * installation.
   */
  static ServerHome chosenByUser(Path home) throws IOException {
    Path conf = home.resolve("conf/neo4j.conf");
    if (Files.exists(conf)
        && !Files.readString(conf, StandardCharsets.ISO_8859_1).startsWith(HEADER)) {
      throw new Problem(
          home
              + " is a Neo4j installation with its own neo4j.conf. Add the plugin to it with"
              + " install/plugin, or give --home a new folder.");
    }
    return new ServerHome(home);
  }

  /** Sets a line of neo4j.conf, or removes it given null. */
  public ServerHome set(String name, @Nullable String value) {
    settings.compute(name, (unused, old) -> value);
    return this;
  }

  /** The heap's limit, such as "4g". */
  public ServerHome heap(String size) {
    return jvm("-Xmx" + size);
  }

  public ServerHome jvm(String... options) {
    jvmOptions.addAll(List.of(options));
    return this;
  }

  /** Installs this jar in place of the checkout's. */
  public ServerHome plugin(Path jar) {
    plugin = jar;
    return this;
  }

  /** Installs the checkout's GPU jar, which takes PyTorch from where the build unpacked it. */
  public ServerHome withGpu() {
    return plugin(Checkout.gpuBuild(true))
        .set("server.tawrmac.libtorch_path", Checkout.gpuBuild(false).toString());
  }

  /** A server to compare with. */
  public ServerHome withoutPlugin() {
    installed = true;
    return set("server.tawrmac.native_directory", null);
  }

  /** Runs the server in the home's own lib folder, with whatever plugins are installed there. */
  ServerHome asInstalled() {
    libraries = home.resolve("lib");
    installed = true;
    return this;
  }

  public ServerHome withGds() {
    gds = true;
    // GDS measures its models with JOL, whose attempt to attach a debugger can hang.
    jvm("-Djol.skipHotspotSAAttach=true");
    return set("dbms.security.procedures.unrestricted", "gds.*");
  }

  /** By default Bolt takes a free port, and HTTP is off. */
  public ServerHome withBrowser(int bolt, int http) {
    boltPort = bolt;
    httpPort = http;
    return set("server.http.enabled", "true")
        .set("server.http.listen_address", ":" + http)
        .set("server.http.advertised_address", "localhost:" + http);
  }

  /** Runs a 2026 release, which needs a newer Java. */
  public ServerHome release(Path serverLibraries, Path jdk) {
    libraries = serverLibraries;
    javaHome = jdk;
    mainClass = "org.neo4j.server.Neo4jCommunity";
    // These releases announce themselves on the local network and can report to a fleet manager.
    return set("server.fleet_discovery.enabled", "false")
        .set("dbms.fleet_manager.enabled", "false");
  }

  public Path path() {
    return home;
  }

  Path javaHome() {
    return javaHome;
  }

  /** Writes the configuration and the plugins, and gives the Bolt port. */
  int prepare() throws IOException {
    int port = freePort(boltPort);
    if (httpPort > 0) {
      freePort(httpPort);
    }
    set("server.bolt.listen_address", ":" + port)
        .set("server.bolt.advertised_address", "localhost:" + port);
    Files.createDirectories(home.resolve("import"));
    Files.write(
        Files.createDirectories(home.resolve("conf")).resolve("neo4j.conf"),
        Stream.concat(
                Stream.of(HEADER),
                settings.entrySet().stream()
                    .map(setting -> setting.getKey() + "=" + setting.getValue()))
            .toList());
    if (!installed) {
      copyPlugins();
    }
    return port;
  }

  private void copyPlugins() throws IOException {
    Path plugins = Files.createDirectories(home.resolve("plugins"));
    List<Path> gdsJars = additions("gds");
    for (Path old : Checkout.jars(plugins)) {
      if (old.getFileName().toString().startsWith("neo4j-tawrmac-")
          || gdsJars.contains(Checkout.gathered("gds").resolve(old.getFileName()))) {
        Files.delete(old);
      }
    }
    if (gds && gdsJars.isEmpty()) {
      throw new Problem(
          "OpenGDS has not been fetched. Run: mvn -pl install/distribution -Pgds package");
    }
    for (Path jar :
        Stream.concat(
                Stream.of(plugin == null ? Checkout.pluginJar() : plugin),
                gds ? gdsJars.stream() : Stream.empty())
            .toList()) {
      Files.copy(jar, plugins.resolve(jar.getFileName()));
    }
  }

  List<String> command() {
    return command(mainClass, "--home-dir=" + home, "--config-dir=" + home.resolve("conf"));
  }

  /** Runs neo4j-admin on this home, whose server must not be running. */
  public void admin(String... arguments) throws IOException, InterruptedException {
    prepare();
    ProcessBuilder builder =
        new ProcessBuilder(command("org.neo4j.cli.AdminTool", arguments))
            .directory(home.toFile())
            .redirectErrorStream(true);
    builder
        .environment()
        .putAll(
            Map.of("NEO4J_HOME", home.toString(), "NEO4J_CONF", home.resolve("conf").toString()));
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new Problem("neo4j-admin failed. It said:\n" + output);
    }
  }

  /** The class path has Neo4j's own order: plugins, then the server. */
  private List<String> command(String main, String... arguments) {
    List<String> classPath =
        new ArrayList<>(
            List.of(
                home.resolve("plugins") + File.separator + "*", libraries + File.separator + "*"));
    if (httpPort > 0) {
      additions("browser").forEach(jar -> classPath.add(jar.toString()));
    }
    List<String> command =
        new ArrayList<>(
            List.of(
                javaHome.resolve("bin/java").toString(),
                "-cp",
                String.join(File.pathSeparator, classPath)));
    Stream.of("java.nio", "java.io", "sun.nio.ch", "java.util.concurrent")
        .forEach(name -> command.add("--add-opens=java.base/" + name + "=ALL-UNNAMED"));
    command.addAll(
        List.of(
            "-XX:+UseG1GC",
            "-Dfile.encoding=UTF-8",
            "-DOPT_OUT_TRACKING=true",
            "-Dai.djl.offline=true"));
    command.addAll(jvmOptions);
    command.add(main);
    command.addAll(List.of(arguments));
    return command;
  }

  /** The jars of a gathered folder that the server does not have. */
  private List<Path> additions(String folder) {
    return Checkout.jars(Checkout.gathered(folder)).stream()
        .filter(jar -> !Files.exists(libraries.resolve(jar.getFileName())))
        .toList();
  }

  /** The wanted port if it is free, or any free one given 0. */
  public static int freePort(int wanted) {
    try (ServerSocket socket = new ServerSocket(wanted, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new Problem(
          "Port "
              + wanted
              + " is in use. Stop what is using it, or choose others with --bolt-port and"
              + " --http-port.");
    }
  }
}
