package tawrmac.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.driver.Session;
import org.neo4j.driver.Transaction;
import org.neo4j.driver.Value;
import tawrmac.launcher.Event;
import tawrmac.model.metrics.Metrics;

/**
 * How well tawrmac.anomaly.stream finds planted and real oddities, how often it flags ordinary
 * events, and how fast it is. Each model is trained on the events before the cutoff alone, and
 * judges the later ones.
 */
final class StrangeEvents {
  private static final List<String> ATTACKED = List.of("uci", "enron", "wikipedia");
  private static final int KEPT_EVENTS = 60_000;
  private static final int TIMED_EVENTS = 100_000;
  private static final String LATER =
      "CALL tawrmac.anomaly.stream('live', {timeProperty: 'time', from: $from}) YIELD event,"
          + " surprise, percentile ";

  private final double cutoff;
  private final Table attacks =
      new Table("Data set", "Attack", "Average precision", "The best rule's");
  private final Table flags = new Table("Data set", "Later events", "Flagged at 0.99", "At 0.999");
  private final Table others =
      new Table("What is to be found", "Average precision", "A baseline's", "Base rate");
  private final Table speed = new Table("Work", "Time");

  private StrangeEvents(double cutoff) {
    this.cutoff = cutoff;
  }

  static List<Table> run(DataFolder folder, double cutoff, int seeds)
      throws IOException, InterruptedException {
    StrangeEvents run = new StrangeEvents(cutoff);
    for (String name :
        folder.names(List.of("uci", "enron", "wikipedia", "bitcoin-otc", "retail", "beauty"))) {
      DataSet set = folder.read(name, "rating", "quantity", "price");
      boolean attacked = ATTACKED.contains(name) || folder.chosen() != null;
      Set<String> properties = set.events().get(0).properties().keySet();
      if (properties.contains("price")) {
        set = withAmounts(set);
      } else if (attacked) {
        set = latestDistinct(set);
      }
      try (Bench bench = new Bench(home -> home.plugin(folder.jar()))) {
        double from = run.train(set, bench);
        if (set.events().size() > TIMED_EVENTS) {
          run.time(set, bench);
        }
        if (properties.contains("rating")) {
          run.ratings(set, bench, from);
        }
        if (attacked) {
          for (Attack attack : Attack.values()) {
            run.attack(set, bench, from, attack, seeds);
          }
        }
        if (properties.contains("price")) {
          run.amounts(set, bench, from);
        }
      }
    }
    return List.of(run.attacks, run.flags, run.others, run.speed);
  }

  private static DataSet latestDistinct(DataSet set) {
    Set<List<Object>> seen = new HashSet<>();
    List<Event> events =
        set.inTimeOrder().stream()
            .filter(
                event ->
                    !event.source().equals(event.target())
                        && seen.add(List.of(event.source(), event.target(), DataSet.time(event))))
            .toList();
    return new DataSet(
        set.name(),
        events.subList(Math.max(0, events.size() - KEPT_EVENTS), events.size()),
        List.of());
  }

  private static DataSet withAmounts(DataSet set) {
    List<Event> events = new ArrayList<>();
    for (Event event : set.inTimeOrder()) {
      double amount = Math.abs(number(event, "quantity") * number(event, "price"));
      events.add(
          new Event(
              event.source(),
              event.target(),
              Map.of("time", DataSet.time(event), "amount", amount, "place", events.size())));
    }
    return new DataSet(set.name(), events, List.of("amount"));
  }

  private static double number(Event event, String property) {
    return ((Number) requireNonNull(event.properties().get(property))).doubleValue();
  }

  /**
   * Trains on the earlier events, counts the later ones that are flagged, and gives the first later
   * time.
   */
  private double train(DataSet set, Bench bench) {
    double from = set.timeAfter(cutoff);
    bench
        .load(set)
        .server()
        .run("MATCH ()-[r]->() WHERE r.time < $from SET r.early = r.time", "from", from);
    bench.train("live", Map.of("timeProperty", "early", "missingTime", "skip"));
    Value counts =
        bench
            .server()
            .value(
                LATER
                    + "RETURN [count(*), avg(toInteger(percentile >= 0.99)),"
                    + " avg(toInteger(percentile >= 0.999))]",
                "from",
                from);
    flags.add(
        set.name(), Table.format("%,d", counts.get(0).asLong()),
        Table.format("%.2f%%", 100 * counts.get(1).asDouble()),
            Table.format("%.2f%%", 100 * counts.get(2).asDouble()));
    return from;
  }

  private void attack(DataSet set, Bench bench, double from, Attack attack, int seeds) {
    double ours = 0;
    double[] rules = new double[3];
    for (int seed = 0; seed < seeds; seed++) {
      List<Event> planted = attack.plantIn(set.inTimeOrder(), from, new Random(seed));
      bench
          .server()
          .run(
              "UNWIND $rows AS row MATCH (a:Node {key: row[0]}), (b:Node {key: row[1]}) CREATE"
                  + " (a)-[:$($type) {time: row[2], planted: true}]->(b)",
              "rows",
              planted.stream()
                  .map(event -> List.of(event.source(), event.target(), DataSet.time(event)))
                  .toList(),
              "type",
              DataSet.type(set.events().get(0)));
      ours += precision(bench, from, "event.planted IS NOT NULL") / seeds;
      bench.server().run("MATCH ()-[r {planted: true}]->() DELETE r");
      List<Event> all =
          new DataSet(
                  set.name(),
                  Stream.concat(set.events().stream(), planted.stream()).toList(),
                  List.of())
              .inTimeOrder();
      List<double[]> scores = Attack.rules(all);
      Set<Event> positives = Set.copyOf(planted);
      for (int i = 0; i < rules.length; i++) {
        int rule = i;
        rules[rule] +=
            precision(
                    all,
                    from,
                    event -> positives.contains(all.get(event)),
                    event -> scores.get(event)[rule])
                / seeds;
      }
    }
    attacks.add(
        set.name(),
        attack.name().toLowerCase(Locale.ROOT),
        Table.format("%.2f", ours),
        Table.format("%.2f", DoubleStream.of(rules).max().orElseThrow()));
  }

  private void ratings(DataSet set, Bench bench, double from) {
    List<Event> events = set.inTimeOrder();
    List<double[]> rules = Attack.rules(events);
    compare(
        "Negative ratings on " + set.name() + ", beside a new pair",
        precision(bench, from, "event.rating < 0"),
        events,
        from,
        event -> number(events.get(event), "rating") < 0,
        event -> rules.get(event)[0]);
  }

  /**
   * The baseline is the z-score of the amount's logarithm among the source's earlier ones, or among
   * all if it has had under three.
   */
  private void amounts(DataSet set, Bench bench, double from) {
    List<Event> events = set.events();
    Random random = new Random(1);
    Set<Integer> raised =
        IntStream.range(0, events.size())
            .filter(event -> DataSet.time(events.get(event)) >= from && random.nextInt(100) == 0)
            .boxed()
            .collect(Collectors.toSet());
    bench
        .server()
        .run(
            "MATCH ()-[r]->() WHERE r.place IN $places SET r.amount = 100 * r.amount, r.planted ="
                + " true",
            "places",
            raised);
    double[] scores = new double[events.size()];
    Map<String, double[]> sums = new HashMap<>();
    double[] all = new double[3];
    IntToDoubleFunction value =
        event ->
            Math.log1p((raised.contains(event) ? 100 : 1) * number(events.get(event), "amount"));
    for (int event = 0, counted = 0; event < events.size(); event++) {
      for (; DataSet.time(events.get(counted)) < DataSet.time(events.get(event)); counted++) {
        for (double[] moments :
            List.of(
                all, sums.computeIfAbsent(events.get(counted).source(), none -> new double[3]))) {
          moments[0]++;
          moments[1] += value.applyAsDouble(counted);
          moments[2] += Math.pow(value.applyAsDouble(counted), 2);
        }
      }
      double[] own = sums.getOrDefault(events.get(event).source(), all);
      double[] moments = own[0] < 3 ? all : own;
      double mean = moments[1] / moments[0];
      scores[event] =
          (value.applyAsDouble(event) - mean)
              / Math.sqrt(Math.max(0.01, moments[2] / moments[0] - mean * mean));
    }
    compare(
        "Amounts on " + set.name() + " times 100, beside a z-score",
        precision(bench, from, "event.planted IS NOT NULL"),
        events,
        from,
        raised::contains,
        event -> scores[event]);
  }

  private void compare(
      String name,
      double ours,
      List<Event> events,
      double from,
      IntPredicate positive,
      IntToDoubleFunction baseline) {
    others.add(
        name,
        Table.format("%.3f", ours),
        Table.format("%.3f", precision(events, from, positive, baseline)),
        Table.format("%.3f", precision(events, from, positive, any -> 0)));
  }

  /**
   * The average precision of the surprise of the later events, of which the positives meet a
   * condition in Cypher.
   */
  private static double precision(Bench bench, double from, String positive) {
    List<Value> rows =
        bench
            .server()
            .value(LATER + "RETURN collect([" + positive + ", surprise])", "from", from)
            .asList(row -> row);
    return precision(
        IntStream.range(0, rows.size()),
        row -> rows.get(row).get(0).asBoolean(),
        row -> rows.get(row).get(1).asDouble());
  }

  private static double precision(
      List<Event> events, double from, IntPredicate positive, IntToDoubleFunction score) {
    return precision(
        IntStream.range(0, events.size()).filter(event -> DataSet.time(events.get(event)) >= from),
        positive,
        score);
  }

  private static double precision(
      IntStream items, IntPredicate positive, IntToDoubleFunction score) {
    int[] all = items.toArray();
    return Metrics.areas(
            IntStream.of(all).filter(positive).mapToDouble(score).toArray(),
            IntStream.of(all).filter(positive.negate()).mapToDouble(score).toArray())
        .ap();
  }

  /**
   * The uncommitted event joins a random source and target, and so is mostly an unlikely first
   * contact, which costs most.
   */
  private void time(DataSet set, Bench bench) {
    List<Event> events = set.inTimeOrder();
    double from = DataSet.time(events.get(events.size() - TIMED_EVENTS));
    speed.add(
        Table.format("The last %,d events of %s", TIMED_EVENTS, set.name()),
        Table.seconds(
            Bench.seconds(() -> bench.server().value(LATER + "RETURN count(*)", "from", from))));
    Random random = new Random(1);
    List<String> sources = events.stream().map(Event::source).distinct().toList();
    Consumer<String> rolledBack =
        rest -> {
          try (Session session = bench.server().driver().session();
              Transaction tx = session.beginTransaction()) {
            tx.run(
                    "MATCH (a:Node {key: $source}), (b:Node {key: $target}) " + rest,
                    Map.of(
                        "source", sources.get(random.nextInt(sources.size())),
                        "target", events.get(random.nextInt(events.size())).target(),
                        "type", DataSet.type(events.get(0)),
                        "time", DataSet.time(events.get(events.size() - 1)) + 60))
                .list();
          }
        };
    String create = "CREATE (a)-[r:$($type) {time: $time, amount: 10.0}]->(b) WITH r ";
    double[] seconds =
        Bench.medianSecondsByTurns(
            1500,
            () ->
                rolledBack.accept(
                    "CALL tawrmac.predict.stream('live', {timeProperty: 'time', sourceNodes: a})"
                        + " YIELD target RETURN target.key"),
            () -> rolledBack.accept("RETURN a.key"),
            () ->
                rolledBack.accept(
                    create
                        + "CALL tawrmac.anomaly.stream('live', {timeProperty: 'time', events: r})"
                        + " YIELD reasons RETURN reasons"),
            () -> rolledBack.accept(create + "RETURN r.time"));
    speed.add(
        "A top 10 on " + set.name() + ", less an empty call",
        Table.seconds(seconds[0] - seconds[1]));
    speed.add("One uncommitted event, less its creation", Table.seconds(seconds[2] - seconds[3]));
  }
}
