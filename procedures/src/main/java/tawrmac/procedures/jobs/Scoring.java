package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Node;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.config.Spelling;
import tawrmac.model.inference.Predictor;
import tawrmac.model.sampling.Pairs;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.values.Nodes;

/** Scores given pairs. */
public final class Scoring {
  /** The pairs of one call are all in memory at once, as Cypher passes them. */
  static final int MAX_PAIRS = 5_000_000;

  /** Heap per pair: its ids, indexes, cutoff, place in the time order and score. */
  private static final int BYTES_PER_PAIR = 120;

  private static final List<String> PAIR_KEYS = List.of("source", "target", "time");

  /** A scored pair. */
  public record Score(Node source, Node target, double probability) {}

  private final Services services;
  private final Call call;

  public Scoring(Services services) {
    this.services = services;
    call = services.call();
  }

  public Stream<Score> score(String modelName, List<Map<String, Object>> pairs, Config config) {
    if (pairs == null || pairs.size() > MAX_PAIRS) {
      throw UserError.of(
          "`pairs` must be a list of at most %,d maps {source, target, time}. Divide a longer one"
              + " among several calls.",
          MAX_PAIRS);
    }
    services
        .limits()
        .requireHeap(
            (long) BYTES_PER_PAIR * pairs.size(), "Scoring these pairs", "Pass fewer at a time");
    List<Node> ends = new ArrayList<>();
    for (int i = 0; i < pairs.size(); i++) {
      Map<String, Object> pair = checked(pairs.get(i), i);
      ends.add(Nodes.resolve(call.tx(), pair.get("source"), "`source` of pair " + i));
      ends.add(Nodes.resolve(call.tx(), pair.get("target"), "`target` of pair " + i));
    }
    LongArrayList ids = LongArrayList.toList(ends.stream().mapToLong(Nodes::id));
    double[] logits = new double[pairs.size()];
    Map<Boolean, List<Integer>> byTimed =
        IntStream.range(0, pairs.size())
            .boxed()
            .collect(Collectors.partitioningBy(i -> pairs.get(i).get("time") != null));
    byTimed.forEach(
        (timed, members) -> {
          // Without any pair, the model is still opened, which checks the call.
          if (!members.isEmpty() || (pairs.isEmpty() && !timed)) {
            try (OpenModel model =
                services.open(
                    modelName,
                    new OpenModel.Request(
                        config, ids, timed ? OpenModel.Use.GIVEN_TIMES : OpenModel.Use.PAIRS))) {
              double[] some = logits(model, pairs, model.indexesOf(ids), members);
              IntStream.range(0, some.length).forEach(i -> logits[members.get(i)] = some[i]);
            }
          }
        });
    return IntStream.range(0, logits.length)
        .mapToObj(
            i -> new Score(ends.get(2 * i), ends.get(2 * i + 1), Predictor.probability(logits[i])));
  }

  private double[] logits(
      OpenModel model, List<Map<String, Object>> pairs, int[] nodes, List<Integer> members) {
    Pairs asked = new Pairs();
    for (int i : members) {
      Object time = pairs.get(i).get("time");
      asked.add(
          nodes[2 * i],
          nodes[2 * i + 1],
          time == null
              ? model.cutoff()
              : model.graph().log().cutoff(model.time(time, "`time` of pair " + i)));
    }
    return model.logits(asked, call.guard());
  }

  private static Map<String, Object> checked(@Nullable Object pair, int number) {
    if (!(pair instanceof Map<?, ?> map)) {
      throw UserError.of(
          "Pair %d must be a map {source, target, time}, but is %s.", number, Key.show(pair));
    }
    Map<String, Object> checked = new HashMap<>();
    map.forEach(
        (key, value) -> {
          if (!PAIR_KEYS.contains(key)) {
            throw UserError.of(
                "Pair %d has the unknown key `%s`.%s",
                number, key, Spelling.suggest(key.toString(), PAIR_KEYS));
          }
          checked.put(key.toString(), value);
        });
    return checked;
  }
}
