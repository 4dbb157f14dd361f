package tawrmac.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import tawrmac.launcher.Event;
import tawrmac.launcher.Problem;
import tawrmac.model.TopK;

/**
 * Diginetica as the papers on sessions split it: a session's clicks so far are the basket, and the
 * next click is to be found.
 */
final class SessionBaskets {
  private static final String FILE = "diginetica-sessions.json.gz";
  private static final int TOP = 20;

  /** A sequential rule looks this many clicks ahead. */
  private static final int RULE_STEPS = 10;

  /** Nearest neighbours are sought among an item's latest sessions, and so many are kept. */
  private static final int LATEST_SESSIONS = 500;

  private static final int NEIGHBORS = 100;

  private record Case(List<String> prefix, String next) {}

  private final Map<String, Map<String, Double>> rules = new HashMap<>();
  private final Map<String, List<Integer>> sessionsWith = new HashMap<>();
  private final List<Set<String>> items = new ArrayList<>();

  private SessionBaskets(List<List<String>> sessions) {
    for (List<String> session : sessions) {
      Set<String> distinct = new LinkedHashSet<>(session);
      distinct.forEach(
          item -> sessionsWith.computeIfAbsent(item, none -> new ArrayList<>()).add(items.size()));
      items.add(distinct);
      for (int click = 0; click < session.size(); click++) {
        for (int step = 1; step <= RULE_STEPS && click + step < session.size(); step++) {
          rules
              .computeIfAbsent(session.get(click), none -> new HashMap<>())
              .merge(session.get(click + step), 1.0 / step, Double::sum);
        }
      }
    }
  }

  /**
   * A basket's list leaves its own items out, so the cases in which the next click repeats one are
   * left out too.
   */
  static Table run(DataFolder folder, int most) throws IOException, InterruptedException {
    String json = folder.text(FILE);
    List<List<String>> sessions = lists(json, "train");
    List<List<String>> prefixes = lists(json, "testPrefixes");
    List<String> targets = lists(json, "testTargets").get(0);
    List<Case> cases =
        new ArrayList<>(
            IntStream.range(0, prefixes.size())
                .mapToObj(i -> new Case(prefixes.get(i), targets.get(i)))
                .filter(one -> !one.prefix().contains(one.next()))
                .toList());
    double repeats = 1 - (double) cases.size() / prefixes.size();
    Collections.shuffle(cases, new Random(1));
    List<Case> asked = cases.stream().limit(most).toList();
    List<Event> events = new ArrayList<>();
    for (int session = 0; session < sessions.size(); session++) {
      for (String item : sessions.get(session)) {
        events.add(new Event("session " + session, item, Map.of("time", events.size())));
      }
    }
    SessionBaskets baselines = new SessionBaskets(sessions);
    Table table =
        new Table(
            Table.format(
                "%,d cases without a repeat; %.1f%% of all have one", asked.size(), 100 * repeats),
            "Hits@20",
            "MRR@20");
    try (Bench bench = new Bench(home -> home.plugin(folder.jar()))) {
      bench
          .load(new DataSet("diginetica", events, List.of()))
          .train("sessions", Map.of("testFraction", 0));
      addRow(
          table,
          "Ours",
          asked,
          prefix -> bench.recommend("sessions", prefix, null, Map.of("topK", TOP)));
    }
    addRow(
        table,
        "Sequential rules",
        asked,
        prefix ->
            best(
                baselines.rules.getOrDefault(prefix.get(prefix.size() - 1), Map.of()),
                prefix,
                TOP));
    addRow(
        table, "Session nearest neighbours", asked, prefix -> baselines.byNeighbors(prefix, false));
    addRow(
        table,
        "The same, with more weight on later clicks",
        asked,
        prefix -> baselines.byNeighbors(prefix, true));
    return table;
  }

  private static void addRow(
      Table table, String name, List<Case> cases, UnaryOperator<List<String>> list) {
    int[] ranks =
        cases.stream()
            .mapToInt(one -> list.apply(one.prefix()).indexOf(one.next()) + 1)
            .filter(rank -> rank > 0)
            .toArray();
    table.add(
        name,
        Table.format("%.3f", (double) ranks.length / cases.size()),
        Table.format(
            "%.3f", IntStream.of(ranks).mapToDouble(rank -> 1.0 / rank).sum() / cases.size()));
  }

  private List<String> byNeighbors(List<String> prefix, boolean byPlace) {
    Map<Integer, Double> cosines = new HashMap<>();
    for (String item : Set.copyOf(prefix)) {
      double weight = byPlace ? (prefix.lastIndexOf(item) + 1.0) / prefix.size() : 1;
      List<Integer> own = sessionsWith.getOrDefault(item, List.of());
      own.subList(Math.max(0, own.size() - LATEST_SESSIONS), own.size())
          .forEach(
              session ->
                  cosines.merge(
                      session, weight / Math.sqrt(items.get(session).size()), Double::sum));
    }
    Map<String, Double> scores = new HashMap<>();
    for (int session : best(cosines, List.of(), NEIGHBORS)) {
      items
          .get(session)
          .forEach(item -> scores.merge(item, requireNonNull(cosines.get(session)), Double::sum));
    }
    return best(scores, prefix, TOP);
  }

  /**
   * The keys with the highest scores, less some. Of equal scores the larger key wins, which is the
   * later session.
   */
  static <T extends Comparable<T>> List<T> best(
      Map<T, Double> scores, List<T> excluded, int count) {
    return TopK.firstOf(
            scores.entrySet().stream().filter(entry -> !excluded.contains(entry.getKey())),
            count,
            Map.Entry.<T, Double>comparingByValue()
                .thenComparing(Map.Entry.comparingByKey())
                .reversed())
        .stream()
        .map(Map.Entry::getKey)
        .toList();
  }

  /** The innermost lists of numbers under one name of a JSON object. */
  static List<List<String>> lists(String json, String name) {
    int start = json.indexOf('"' + name + '"');
    if (start < 0) {
      throw new Problem(FILE + " has no \"" + name + "\".");
    }
    int end = json.indexOf('"', start + name.length() + 2);
    return Pattern.compile("\\[([^\\[\\]]*)]")
        .matcher(json.substring(start, end < 0 ? json.length() : end))
        .results()
        .map(list -> Pattern.compile(",").splitAsStream(list.group(1)).map(String::strip).toList())
        .toList();
  }
}
