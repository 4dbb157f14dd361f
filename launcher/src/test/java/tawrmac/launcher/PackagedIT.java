package tawrmac.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.neo4j.driver.Value;

/** The packaged jar in real servers, over Bolt. */
@Timeout(1800)
@Execution(ExecutionMode.CONCURRENT)
class PackagedIT {
  private static final String TRAIN =
      "CALL tawrmac.train('demo', {relationshipTypes: 'EVENT', timeProperty: 'time', overwrite:"
          + " true, ";

  @TempDir Path home;

  @Test
  void theJarAloneRunsTheMainJobAndSurvivesKills() throws Exception {
    ServerHome plain =
        Servers.installation(home).set("server.tawrmac.native_directory", null).heap("400m");
    Servers.install(home, 0);
    List<Double> scores;
    try (LocalServer server = new LocalServer(plain)) {
      Servers.runMainJob(server);
      scores = Servers.scores(server);
      exportsEveryPrediction(server);
      assertThat(server.output()).containsPattern("tawrmac.train 'demo': Epoch 2 of");
      assertThat(Path.of((String) server.sysInfo("pytorchPath"))).startsWith(home.resolve("data"));
      assertThat(server.sysInfo("version").toString()).matches("\\d+\\.\\d+\\.\\d+");
      explainsThatGdsIsMissing(server);
      assertThat(server.sysInfo("cudaBuild")).isNull();
      assertThat(server.sysInfo("cudaStatus").toString()).contains("--gpu");
      refusesWhatDoesNotFit(server);
      hasNoConnectionButBolt(server);
      killDuring(
          server,
          TRAIN + "maxEpochs: 10000, patience: 10000})",
          "CALL tawrmac.listProgress() YIELD taskName WHERE taskName CONTAINS 'Epoch' RETURN 1");
    }
    String write =
        "CALL tawrmac.predict.write('demo', {topK: 20, writeRelationshipType: 'NEXT',"
            + " writeProperty: 'next', writeBatchSize: 1, sourceNodes: COLLECT { MATCH (n:Node)"
            + " RETURN n }})";
    String perSource =
        "MATCH (n:Node) RETURN collect(DISTINCT [COUNT { (n)-[:NEXT]->() }, size(coalesce(n.next,"
            + " []))])";
    try (LocalServer server = new LocalServer(plain)) {
      assertThat(server.run("CALL tawrmac.model.list()")).hasSize(1);
      assertThat(Servers.scores(server)).isEqualTo(scores);
      server.run("UNWIND range(1, 5000) AS i CREATE (:Node {key: 'new ' + i})");
      killDuring(server, write, "MATCH ()-[r:NEXT]->() RETURN 1 LIMIT 1");
    }
    try (LocalServer server = new LocalServer(plain)) {
      assertThat(server.value("MATCH ()-[r:EVENT]->() RETURN count(r)").asInt())
          .isEqualTo(Servers.SAMPLE.size());
      assertThat(server.value(perSource).asList()).containsOnly(List.of(0L, 0L), List.of(20L, 20L));
      server.run("MATCH (n:Node) WHERE n.key STARTS WITH 'new ' DETACH DELETE n");
      server.run(write);
      assertThat(server.value(perSource).asList()).containsOnly(List.of(20L, 20L));
    }
  }

  private static void killDuring(LocalServer server, String work, String hasBegun)
      throws InterruptedException {
    CompletableFuture<?> running = CompletableFuture.runAsync(() -> server.run(work));
    while (server.run(hasBegun).isEmpty()) {
      assertThat(running).isNotDone();
      Thread.sleep(20);
    }
    server.kill();
    assertThatThrownBy(running::join).hasMessageContaining("ServiceUnavailable");
  }

  private void exportsEveryPrediction(LocalServer server) throws IOException {
    Path file = home.resolve("predictions.csv");
    new MainJob(server, System.out).export(file, List.of("from", "to"));
    List<String> lines = Files.readAllLines(file);
    assertThat(lines.get(0)).endsWith("from,to,probability,rank");
    assertThat(lines.subList(1, lines.size()))
        .hasSize(600)
        .allMatch(line -> line.matches("person-\\d+,person-\\d+,[\\d.E-]+,([1-9]|10)"));
  }

  private static void explainsThatGdsIsMissing(LocalServer server) {
    assertThat(server.sysInfo("gdsInstalled")).isEqualTo(false);
    for (String call :
        List.of(
            "CALL tawrmac.embed.mutate('demo', {graphName: 'g', mutateProperty: 'v'})",
            TRAIN + "eventGraph: 'g'})")) {
      assertThatThrownBy(() -> server.run(call))
          .hasMessageContaining("needs the Graph Data Science (GDS) plugin");
    }
  }

  private static void refusesWhatDoesNotFit(LocalServer server) {
    server.run(
        "MATCH (n:Node) CREATE (n)-[:MANY {times: range(1, 50000), wide: range(1, 9000)}]->(n)");
    Map.of(
            TRAIN
                + "walksPerNode: 1000, walkLength: 4, walkHeads: 1, batchSize: 150, components:"
                + " 'walks', positionDimension: 1024})",
            "This training needs",
            TRAIN
                + "relationshipProperties: [], neighbors: 250, attentionLayers: 2, batchSize: 20,"
                + " memoryDimension: 1, timeDimension: 1})",
            "This training needs",
            "CALL tawrmac.train('many', {relationshipTypes: 'MANY', timeProperty: 'times'})",
            "server.memory.heap.max_size",
            "CALL tawrmac.train('wide', {relationshipTypes: 'MANY', timeProperty: 'times',"
                + " relationshipProperties: 'wide'})",
            "the limit is 8192",
            "CALL tawrmac.predict.stream('demo', {topK: 100001})",
            "from 1 to 100000",
            "CALL tawrmac.walks.stream({relationshipTypes: 'EVENT', timeProperty: 'time',"
                + " walksPerNode: 100000, walkLength: 32})",
            "Lower `walksPerNode`")
        .forEach(
            (call, message) ->
                assertThatThrownBy(() -> server.run(call), call).hasMessageContaining(message));
  }

  /** Every socket of the process must be on its Bolt port. Linux lists them in /proc. */
  private static void hasNoConnectionButBolt(LocalServer server) throws IOException {
    Path process = Path.of("/proc", String.valueOf(server.pid()));
    if (!Files.isDirectory(process)) {
      return;
    }
    Set<String> open = new HashSet<>();
    try (Stream<Path> descriptors = Files.list(process.resolve("fd"))) {
      for (Path descriptor : descriptors.toList()) {
        try {
          open.add(Files.readSymbolicLink(descriptor).toString());
        } catch (NoSuchFileException closedMeanwhile) {
          // It was a file or a finished client.
        }
      }
    }
    Set<Integer> ports = new HashSet<>();
    for (String table : List.of("tcp", "tcp6", "udp", "udp6")) {
      Path file = process.resolve("net").resolve(table);
      (Files.exists(file) ? Files.readAllLines(file) : List.<String>of())
          .stream()
              .map(line -> line.strip().split("\\s+"))
              .filter(fields -> open.contains("socket:[" + fields[9] + "]"))
              .forEach(
                  fields ->
                      ports.add(
                          Integer.parseInt(fields[1].substring(fields[1].indexOf(':') + 1), 16)));
    }
    assertThat(ports).containsExactly(URI.create(server.uri()).getPort());
  }

  @Test
  @Tag("slow")
  void anUnusableNativeFolderLeavesNeo4jRunningAndAnInstalledLibtorchServesInstead()
      throws Exception {
    // No one, not even root, can make a folder inside a file.
    Path obstacle = Files.createFile(home.resolve("obstacle"));
    ServerHome blocked =
        Servers.shortLived(home)
            .set("server.tawrmac.native_directory", obstacle.resolve("native").toString());
    Path installed = Files.createDirectory(home.resolve("libtorch")).resolve("lib");
    try (LocalServer server = new LocalServer(blocked)) {
      GraphLoader.load(server, Servers.SAMPLE, "Node", "Node", event -> "EVENT");
      assertThatThrownBy(() -> server.run(TRAIN + "maxEpochs: 1})"))
          .hasMessageContainingAll("cannot be unpacked", "server.tawrmac.native_directory");
      assertThat(server.sysInfo("engineError").toString()).contains("writable");
      server.run("MATCH (n) DETACH DELETE n");
      Files.delete(obstacle);
      Files.move(Path.of((String) server.sysInfo("pytorchPath")), installed);
    }
    // An installed libtorch has no DJL bridge in it.
    try (Stream<Path> files = Files.list(installed)) {
      for (Path bridge : files.filter(file -> file.toString().contains("djl_torch")).toList()) {
        Files.delete(bridge);
      }
    }
    // The official archive also has libraries that cannot load, and states its version.
    Files.writeString(installed.resolve("libnnapi_backend.so"), "Needs Python");
    Path version = Files.writeString(installed.resolveSibling("build-version"), "2.1.0+cpu");
    try (LocalServer server =
        new LocalServer(
            blocked.set("server.tawrmac.libtorch_path", installed.getParent().toString()))) {
      assertThat(server.sysInfo("engineError").toString()).contains("is libtorch 2.1.0+cpu");
      Files.delete(version);
      Servers.runMainJob(server);
      assertThat(server.sysInfo("pytorchPath")).isEqualTo(installed.toString());
    }
  }

  @Test
  void theSameJarRunsOnA2026Release() throws Exception {
    String jdk = System.getProperty("tawrmac.newJdk", "");
    assumeTrue(!jdk.isBlank(), "Needs -Dtawrmac.newJdk, and the server that .ci/run gathers");
    try (LocalServer server =
        new LocalServer(
            Servers.shortLived(home)
                .set(Servers.QUIET_PERIOD, null)
                .release(Checkout.server("2026").orElseThrow(), Path.of(jdk)))) {
      assertThat(
              server
                  .value(
                      "CALL dbms.components() YIELD name, versions WHERE name CONTAINS 'Kernel'"
                          + " RETURN versions[0]")
                  .asString())
          .startsWith("2026");
      Servers.runMainJob(server);
      List<Double> before = Servers.scores(server);
      server.run(
          "MATCH (a:Node {key: 'person-0'}), (b:Node {key: 'person-1'}) CREATE (a)-[:EVENT {time:"
              + " datetime('2025-02-01')}]->(b)");
      assertThat(Servers.scores(server)).isNotEqualTo(before);
      // The second call finds the cache outdated, and has another transaction bring it up to date.
      for (int call = 0; call < 2; call++) {
        assertThat(
                server.run(
                    "MATCH (a:Node {key: 'person-0'}), (b:Node {key: 'person-2'}) CREATE"
                        + " (a)-[:EVENT {time: datetime('2025-02-02')}]->(b) WITH a CALL"
                        + " tawrmac.predict.stream('demo', {sourceNodes: [a]}) YIELD rank RETURN"
                        + " rank"))
            .hasSize(10);
      }
      assertThat(server.sysInfo("cacheLoads")).isEqualTo(1L);
      assertThat(
              server.run(
                  "CYPHER 25 MATCH (a:Node {key: 'person-0'}), (b:Node {key: 'person-1'}) CREATE"
                      + " (a)-[:OTHER]->(b) WITH a, b CALL tawrmac.explain('demo', a, b) YIELD"
                      + " pastInteractions, meetingWalks RETURN *"))
          .hasSize(1);
      server.run(
          "CALL tawrmac.train('query', {maxEpochs: 1, eventQuery: 'MATCH"
              + " (source)-[r:EVENT]->(target) RETURN source, target, r.time AS time'})");
      List<Value> losses =
          Stream.of("[a, 1.5]", "vector([a, 1.5], 2, FLOAT32)")
              .map(
                  features ->
                      server.value(
                          "CALL tawrmac.train('features', {maxEpochs: 1, overwrite: true,"
                              + " eventQuery: $query}) YIELD modelInfo RETURN"
                              + " modelInfo.epochLosses",
                          "query",
                          "CYPHER 25 MATCH (source)-[r:EVENT]->(target) WITH *, r.time.hour AS a"
                              + " RETURN source, target, r.time AS time, "
                              + features
                              + " AS features"))
              .toList();
      assertThat(losses.get(1)).isEqualTo(losses.get(0));
      assertThat(
              server.run(
                  "MATCH ()-[r:EVENT]->() WITH r LIMIT 2 WITH collect(r) AS two,"
                      + " collect(startNode(r)) AS sources WITH two[0] AS gone, two[1] AS moved,"
                      + " sources DELETE gone SET moved.time = moved.time + duration('PT1M') WITH"
                      + " sources CALL tawrmac.predict.stream('demo', {sourceNodes: sources[0]})"
                      + " YIELD rank RETURN rank"))
          .hasSize(10);
      assertThatThrownBy(
              () ->
                  server.run(
                      "CALL tawrmac.train('bad', {eventQuery: 'CALL db.labels() YIELD label RETURN"
                          + " label'})"))
          .hasMessageContaining("calls a procedure");
      hasNoConnectionButBolt(server);
    }
  }

  @Test
  void thePackagedJarWorksBesideOpenGdsAndApocTriggers() throws Exception {
    assumeTrue(
        Files.isDirectory(Checkout.gathered("gds")) && Apoc.isGathered(),
        "Needs the OpenGDS and APOC that .ci/run gathers");
    try (LocalServer server = new LocalServer(Apoc.install(Servers.shortLived(home).withGds()))) {
      GraphLoader.load(server, Servers.SAMPLE, "Node", "Node", event -> "EVENT");
      server.run(
          "MATCH (a)-[r]->(b) RETURN gds.graph.project('g', a, b, {relationshipProperties: {time:"
              + " r.time.epochSeconds}})");
      server.run("CALL tawrmac.train('m', {eventGraph: 'g', timeProperty: 'time', maxEpochs: 1})");
      server.run("CALL tawrmac.embed.mutate('m', {graphName: 'g', mutateProperty: 'v'})");
      assertThat(
              server
                  .value(
                      "CALL gds.knn.stream('g', {nodeProperties: 'v', topK: 1}) YIELD similarity"
                          + " RETURN collect(similarity)")
                  .asList(Value::asDouble))
          .hasSize(60)
          .allMatch(similarity -> similarity > 0.6);
      followsTriggers(server);
    }
  }

  private static void followsTriggers(LocalServer server) {
    server.run(TRAIN + "maxEpochs: 1, preset: 'fast'})");
    String pair = "MATCH (a:Node {key: 'person-0'}), (b:Node {key: 'person-33'}) ";
    String score =
        pair
            + "CALL tawrmac.score.stream('demo', [{source: a, target: b}], {queryParameters:"
            + " $fresh}) YIELD probability RETURN probability";
    for (String phase : List.of("before", "after")) {
      Apoc.onCreate(
          server,
          phase,
          phase,
          pair
              + "MATCH ()-[r:EVENT]->() WITH a, b, max(r.time) AS newest CREATE (a)-[:EVENT {time:"
              + " newest}]->(b)");
      double earlier = server.value(score, "fresh", null).asDouble();
      server.run("CREATE (:$($label))", "label", phase);
      assertThat(server.value(score, "fresh", null).asDouble())
          .isNotEqualTo(earlier)
          .isEqualTo(server.value(score, "fresh", Map.of("phase", phase)).asDouble());
    }
  }

  @Test
  void theJarReplacesNoneOfTheServersLibraries() throws IOException {
    try (ZipFile jar = new ZipFile(Checkout.pluginJar().toFile())) {
      assertThat(jar.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")))
          .isNotEmpty()
          .allMatch(name -> name.matches("(tawrmac|ai/djl)/.*"));
    }
  }
}
