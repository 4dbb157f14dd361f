package tawrmac.model.collaborative;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;

/**
 * The spread as a sum over paths, in double precision, from scans of the log. It has the spread's
 * limits on how many hops a node gives, but no index, no shared middle nodes and no buffers.
 */
final class PlainSpread {
  private final EventLog log;
  private final int now;
  private final int source;
  private final double slow;
  private final double fast;
  private final TemporalGraph graph;
  final Map<Channel, Map<Integer, Double>> sums = new EnumMap<>(Channel.class);

  private record Hop(int to, boolean out, int event, int firstEvent, double count) {
    double strength() {
      return Math.sqrt(count);
    }
  }

  /** The graph must be so small that every node two hops away is a middle node. */
  PlainSpread(TemporalGraph graph, int source, int now) {
    this.graph = graph;
    this.source = source;
    this.now = now;
    log = graph.log();
    slow = Spread.SLOW_AGE * graph.scale().events();
    fast = Spread.FAST_AGE * graph.scale().events();
    Channel.ALL.forEach(channel -> sums.put(channel, new HashMap<>()));
    List<Hop> firsts = links(source);
    int walked = Math.min(firsts.size(), Spread.FIRST_HOPS);
    double[] even = new double[walked];
    double[] recent = new double[walked];
    for (int rank = 0; rank < firsts.size(); rank++) {
      Hop first = firsts.get(rank);
      int age = age(first.event()) - age(firsts.get(0).event());
      sums.get(Channel.HABIT).merge(first.to(), first.count() * fade(age, slow), Double::sum);
      if (rank < walked) {
        even[rank] = first.strength() * fade(age, slow);
        recent[rank] = fade(age, fast) * fade(rank, 4);
      }
    }
    for (int rank = 0; rank < walked; rank++) {
      if (firsts.get(rank).to() != source) {
        through(
            firsts.get(rank),
            even[rank] / DoubleStream.of(even).sum(),
            recent[rank] / DoubleStream.of(recent).sum(),
            Math.min(Spread.FAN_OUT, Spread.SECOND_HOPS / walked),
            rank < Spread.ANCHORED_PARTNERS
                ? Spread.ANCHORS / Math.min(walked, Spread.ANCHORED_PARTNERS)
                : 0);
      }
    }
    sums.get(Channel.TWO)
        .forEach(
            (middle, weight) ->
                links(middle)
                    .forEach(
                        last ->
                            add(
                                Channel.THREE_MOST_SIMILAR,
                                middle,
                                last.to(),
                                Math.pow(weight * damping(middle), 2) * lasting(last))));
  }

  private void through(Hop first, double even, double recent, int most, int anchors) {
    int partner = first.to();
    beside(partner, first.event(), partner, recent, false);
    List<Hop> seconds = links(partner);
    for (int rank = 0; rank < Math.min(most, seconds.size()); rank++) {
      Hop second = seconds.get(rank);
      int middle = second.to();
      if (middle == source || middle == partner) {
        continue;
      }
      double weight = even * damping(partner) * lasting(second);
      double lately = recent * damping(partner) * fade(age(second.event()), fast);
      double coSource = first.out() && !second.out() ? weight : 0;
      add(Channel.TWO, partner, middle, weight);
      add(Channel.TWO_LATELY, partner, middle, lately);
      add(Channel.TWO_ONWARD, partner, middle, second.out() ? weight : 0);
      add(Channel.TWO_CO_SOURCE, partner, middle, coSource);
      if (rank < anchors) {
        beside(
            middle,
            second.event(),
            partner,
            recent * damping(partner) * fade(age(second.event()), slow),
            true);
      }
      List<Hop> thirds = links(middle);
      double damping = damping(middle);
      for (Hop third : thirds) {
        add(Channel.THREE, middle, third.to(), weight * damping * lasting(third));
        add(
            Channel.THREE_LATELY,
            middle,
            third.to(),
            lately * damping * fade(age(third.event()), fast));
        add(
            Channel.THREE_CO_SOURCE,
            middle,
            third.to(),
            third.out() ? coSource * damping * lasting(third) : 0);
        if (thirds.stream()
                .filter(
                    other -> other.out() == third.out() && other.firstEvent() > third.firstEvent())
                .count()
            < Spread.FIRST_CONTACTS) {
          add(
              Channel.THREE_FIRST,
              middle,
              third.to(),
              weight * damping * fade(age(third.firstEvent()), slow / 4));
        }
      }
    }
  }

  private void beside(int node, int anchor, int partner, double weight, boolean third) {
    List<Integer> events = eventsOf(node);
    for (int event : events) {
      int distance = Math.abs(events.indexOf(event) - events.indexOf(anchor));
      int reached = log.otherEnd(event, node);
      if (distance <= Spread.BESIDE && reached != partner) {
        add(
            third ? Channel.THREE_AROUND : Channel.TWO_AROUND,
            node,
            reached,
            weight * fade(distance, 2));
        if (third && log.offset(event) > log.offset(anchor)) {
          add(Channel.THREE_AFTER, node, reached, weight * fade(distance, 2));
        }
      }
    }
  }

  private void add(Channel channel, int from, int to, double weight) {
    if (to != source && to != from) {
      sums.get(channel).merge(to, weight, Double::sum);
    }
  }

  private List<Integer> eventsOf(int node) {
    return IntStream.range(0, now)
        .filter(event -> log.source(event) == node || log.target(event) == node)
        .boxed()
        .toList();
  }

  /** Latest first. */
  private List<Hop> links(int node) {
    List<Hop> hops = new ArrayList<>();
    eventsOf(node).stream()
        .collect(Collectors.groupingBy(event -> List.of(log.source(event), log.target(event))))
        .forEach(
            (ends, events) -> {
              int last = events.get(events.size() - 1);
              double count =
                  events.stream()
                      .mapToDouble(event -> graph.settings().decay(age(event) - age(last)))
                      .sum();
              hops.add(
                  new Hop(
                      log.otherEnd(last, node), ends.get(0) == node, last, events.get(0), count));
            });
    hops.sort(Comparator.comparingInt(hop -> -hop.event()));
    return hops;
  }

  private double lasting(Hop hop) {
    return hop.strength() * fade(age(hop.event()), slow);
  }

  private double damping(int node) {
    return 1 / Math.sqrt(links(node).size());
  }

  private int age(int event) {
    return now - log.before(log.time(event));
  }

  private static double fade(double age, double half) {
    return 1 / (1 + age / half);
  }
}
