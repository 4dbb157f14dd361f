package tawrmac.procedures.cypher;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import tawrmac.model.Progress;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.config.Spelling;
import tawrmac.model.evaluation.Scorer;
import tawrmac.model.events.Cut;
import tawrmac.model.inference.Predictor;
import tawrmac.model.sampling.Pairs;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.Chunks;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.values.Nodes;

/** tawrmac.score. */
public class ScoreProcedures {
  public static final Signatures.Signature STREAM = Signatures.usingModel(OpenModel.AS_OF);

  /** The pairs of one call are all in memory at once, as Cypher passes them. */
  static final int MAX_PAIRS = 5_000_000;

  /** Heap per pair: its ids, indexes, cut, place in the time order and score. */
  private static final int BYTES_PER_PAIR = 120;

  /** The size of a task, so that a long list does not keep a prediction thread from other calls. */
  private static final int CHUNKS_PER_TASK = 4;

  private static final List<String> PAIR_KEYS = List.of("source", "target", "time");

  @Context public Call call;

  /** A scored pair. */
  public record Score(Node source, Node target, double probability) {}

  @Procedure(name = "tawrmac.score.stream", mode = Mode.READ)
  @Description(
      "Scores pairs {source, target, time}, in input order. A pair's optional time acts as its"
          + " asOf.")
  public Stream<Score> stream(
      @Name("modelName") String modelName,
      @Name("pairs") List<Map<String, Object>> pairs,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Config config = STREAM.parse(configuration);
    if (pairs == null || pairs.size() > MAX_PAIRS) {
      throw UserError.of(
          "`pairs` must be a list of at most %,d maps {source, target, time}. Divide a longer one"
              + " among several calls.",
          MAX_PAIRS);
    }
    call.plugin()
        .limits()
        .requireHeap(
            (long) BYTES_PER_PAIR * pairs.size(), "Scoring these pairs", "Pass fewer at a time");
    List<Node> ends = new ArrayList<>();
    for (int i = 0; i < pairs.size(); i++) {
      Map<String, Object> pair = checked(pairs.get(i), i);
      ends.add(Nodes.resolve(call.tx(), pair.get("source"), "`source` of pair " + i));
      ends.add(Nodes.resolve(call.tx(), pair.get("target"), "`target` of pair " + i));
    }
    try (OpenModel model = call.plugin().cache().open(call, modelName, config)) {
      int[] nodes = model.include(LongArrayList.toList(ends.stream().mapToLong(Nodes::id)));
      Cut fallback = model.cut();
      Pairs questions = new Pairs();
      for (int i = 0; i < pairs.size(); i++) {
        Object time = pairs.get(i).get("time");
        questions.add(
            nodes[2 * i],
            nodes[2 * i + 1],
            time == null
                ? fallback
                : model.timeline().log().cut(model.time(time, "`time` of pair " + i)));
      }
      double[] logits = logits(model, questions, call.guard());
      return IntStream.range(0, logits.length)
          .mapToObj(
              i ->
                  new Score(
                      ends.get(2 * i), ends.get(2 * i + 1), Predictor.probability(logits[i])));
    }
  }

  /** Scores any number of pairs, in time order so that node memory is replayed once. */
  static double[] logits(OpenModel model, Pairs pairs, Progress progress) {
    Scorer scorer = model.predictor().scorer(model.timeline(), model.helpers(), progress);
    double[] logits = new double[pairs.size()];
    Chunks.of(pairs.inTimeOrder(), CHUNKS_PER_TASK * Math.max(1024, model.predictor().chunk()))
        .forEach(
            members -> {
              double[] some = model.compute(() -> scorer.score(pairs.select(members)));
              for (int i = 0; i < members.length; i++) {
                logits[members[i]] = some[i];
              }
            });
    return logits;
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
