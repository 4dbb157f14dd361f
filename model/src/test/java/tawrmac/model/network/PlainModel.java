package tawrmac.model.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.config.Architecture;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.FeatureTable;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Walks;
import tawrmac.model.tensor.Parameters;

/**
 * The model's equations in double precision, for one pair at a time, from scans of the log: no
 * batches, no shared work, no padding and no tensors. Only the drawn walks and the features are
 * taken as given.
 */
final class PlainModel {
  private final TrainedModel model;
  private final Architecture shape;
  private final TemporalGraph graph;
  private final EventLog log;
  private final Cutoff cutoff;
  private final Map<String, double[]> weights = new HashMap<>();
  private Map<Integer, double[]> memory = new HashMap<>();

  PlainModel(TrainedModel model, TemporalGraph graph, Cutoff cutoff) {
    this.model = model;
    this.graph = graph;
    this.cutoff = cutoff;
    shape = model.architecture();
    log = graph.log();
    for (Parameters.Parameter parameter :
        new Network(model.spec(), model.scales()).parameters().all()) {
      weights.put(parameter.name(), doubles(model.weights(), parameter.offset(), parameter.size()));
    }
    List<int[]> batches = new ArrayList<>();
    for (int start = 0, end = 1; end <= cutoff.events(); end++) {
      if (end - start >= model.config().get(ModelKeys.BATCH_SIZE)
          && (end == log.size() || !log.time(end).equals(log.time(end - 1)))) {
        batches.add(new int[] {start, end});
        start = end;
      }
    }
    int forgotten = batches.size() < 32 ? 0 : batches.size() - 16 - batches.size() % 16;
    batches.stream().skip(forgotten).forEach(batch -> remember(batch[0], batch[1]));
  }

  double logit(int source, int target) {
    float[] history =
        model
            .featureContext(graph)
            .sample(new Pairs().add(source, target, cutoff))
            .features()
            .get(0);
    int layers = shape.memory().layers();
    double[] encoded =
        join(
            state(source, layers),
            state(target, layers),
            cooccurrence(source, target),
            cooccurrence(target, source),
            walks(source, target),
            walks(target, source),
            new double[] {restart(source), restart(target)});
    double[] summary = map(mlp("ranker", doubles(history, 0, history.length)), x -> Math.max(0, x));
    return linear("ranker.logit", summary)[0]
        + Network.CORRECTION * mlp("head", join(encoded, summary))[0];
  }

  private void remember(int start, int end) {
    Map<Integer, double[]> next = new HashMap<>(memory);
    int width = shape.memory().width();
    for (int node = 0; node < log.nodes().size(); node++) {
      int event = last(eventsOf(node, end));
      int update = last(updatesOf(node, log.updates().through(log.time(end - 1))));
      int earlierUpdates = start == 0 ? 0 : log.updates().through(log.time(start - 1));
      if (event < start && update < earlierUpdates) {
        continue;
      }
      double then = latest(last(eventsOf(node, start)), last(updatesOf(node, earlierUpdates)));
      double[] message =
          join(
              Arrays.copyOf(stored(node), width),
              Arrays.copyOf(event < start ? new double[0] : stored(partner(event, node)), width),
              time(then == Double.NEGATIVE_INFINITY ? 0 : latest(event, update) - then, false),
              event < start ? new double[2] : details(event, node),
              update < earlierUpdates
                  ? new double[2]
                  : join(
                      new double[] {1},
                      scaled(model.scales().updates(), log.updates().features(), update)));
      next.put(
          node,
          shape.memory().lstm()
              ? lstm(message, stored(node))
              : gru("memory.cell", message, stored(node)));
    }
    memory = next;
  }

  private double[] state(int node, int layer) {
    if (layer == 0) {
      int update = last(updatesOf(node, cutoff.updates()));
      double[] own =
          join(
              scaled(model.scales().nodes(), log.nodes().features(), node),
              update < 0
                  ? new double[1]
                  : scaled(model.scales().updates(), log.updates().features(), update));
      return add(
          Arrays.copyOf(stored(node), shape.memory().width()), linear("memory.features", own));
    }
    List<double[]> keys =
        newest(node, shape.memory().neighbors()).stream()
            .map(
                event ->
                    join(
                        state(partner(event, node), layer - 1),
                        time(cutoff.offset() - log.offset(event), true),
                        details(event, node)))
            .toList();
    double[] own = state(node, layer - 1);
    double[] queries = linear("attention" + (layer - 1) + ".query", own);
    double[] input = own;
    for (int head = 0; head < shape.memory().heads(); head++) {
      double[] query = part(queries, head, shape.memory().heads());
      input = join(input, keys.isEmpty() ? new double[query.length] : attend(query, keys, keys));
    }
    return mlp("attention" + (layer - 1) + ".merge", input);
  }

  private double[] cooccurrence(int node, int other) {
    int most = shape.cooccurrence().neighbors();
    IntFunction<List<Integer>> listOf =
        of ->
            Stream.concat(Stream.of(of), newest(of, most).stream().map(event -> partner(event, of)))
                .toList();
    List<Integer> own = listOf.apply(node);
    double[] encoded = {};
    for (int place = 0; place <= most; place++) {
      int met = place < own.size() ? own.get(place) : -1;
      Function<List<Integer>, double[]> count =
          list -> mlp("cooccurrence", new double[] {input(Collections.frequency(list, met))});
      encoded = join(encoded, add(count.apply(own), count.apply(listOf.apply(other))));
    }
    return encoded;
  }

  private double restart(int node) {
    return switch (shape.walks().restart()) {
      case LEARNED -> sigmoid(mlp("restart", state(node, shape.memory().layers()))[0]);
      case DEGREE ->
          Math.max(
              0, 1 - (double) eventsOf(node, cutoff.events()).size() / model.scales().maxDegree());
      case FIXED -> shape.walks().fixedRestart();
    };
  }

  private double[] walks(int node, int other) {
    Architecture.WalkShape walk = shape.walks();
    IntFunction<Walks> from =
        root ->
            new Walks(
                graph,
                new NodeAtTime(root, cutoff),
                walk.count(),
                walk.length(),
                restart(root),
                model.seed());
    Walks own = from.apply(node);
    List<double[]> encoded = new ArrayList<>();
    for (int i = 0; i < walk.count(); i++) {
      double[] state = new double[walk.width()];
      double before = cutoff.offset();
      for (int position = 0; position < own.size(i); position++) {
        boolean atRoot = own.event(i, position) == Walks.AT_ROOT;
        double now = atRoot ? cutoff.offset() : log.offset(own.event(i, position));
        double[] identity =
            add(
                positions(own, own.node(i, position)),
                positions(from.apply(other), own.node(i, position)));
        state = gru("walks.cell", join(identity, time(atRoot ? 0 : before - now, false)), state);
        before = now;
      }
      encoded.add(state);
    }
    double[] heads = {};
    for (int head = 0; head < walk.heads(); head++) {
      int number = head;
      List<double[]> keys =
          encoded.stream()
              .map(state -> part(linear("walks.key", state), number, walk.heads()))
              .toList();
      double[] sum =
          encoded.stream()
              .map(
                  state ->
                      attend(
                          part(linear("walks.query", state), number, walk.heads()), keys, encoded))
              .reduce(PlainModel::add)
              .orElseThrow();
      heads = join(heads, map(sum, x -> x / walk.count()));
    }
    return linear("walks.output", heads);
  }

  private double[] positions(Walks walks, int node) {
    double[] shares = new double[shape.walks().length() + 1];
    for (int walk = 0; walk < walks.count(); walk++) {
      for (int position = 0; position < walks.size(walk); position++) {
        shares[position] +=
            walks.node(walk, position) == node ? 1.0 / (shape.logInputs() ? walks.count() : 1) : 0;
      }
    }
    return mlp("walks.positions", shares);
  }

  private double[] time(double difference, boolean withFixed) {
    double gap = input(difference / model.scales().time().unit());
    double[] learned = new double[shape.timeWidth()];
    Arrays.setAll(
        learned,
        i ->
            Math.cos(
                gap * frequency(i, learned.length) * weights.get("time.factors")[i]
                    + weights.get("time.phases")[i]));
    double[] fixed = new double[withFixed ? shape.fixedTimeWidth() : 0];
    Arrays.setAll(fixed, i -> Math.cos(gap * frequency(i, fixed.length)));
    return join(learned, fixed);
  }

  private double input(double value) {
    return shape.logInputs() ? Math.log1p(value) : value;
  }

  private double frequency(int number, int count) {
    double place = (number + 0.5) / count;
    return shape.logInputs() ? 1.5 * Math.pow(0.1, place) : 10 * Math.pow(1e-8, place);
  }

  private double[] gru(String name, double[] input, double[] state) {
    double[] gates = map(linear(name + ".gates", join(input, state)), PlainModel::sigmoid);
    double[] fromInput = linear(name + ".input", input);
    double[] fromState = linear(name + ".state", state);
    int width = state.length;
    return IntStream.range(0, width)
        .mapToDouble(
            i ->
                (1 - gates[width + i]) * Math.tanh(fromInput[i] + gates[i] * fromState[i])
                    + gates[width + i] * state[i])
        .toArray();
  }

  private double[] lstm(double[] input, double[] state) {
    int width = state.length / 2;
    double[] both = join(input, part(state, 0, 2));
    double[] gates = map(linear("memory.cell.gates", both), PlainModel::sigmoid);
    double[] proposal = linear("memory.cell.proposal", both);
    double[] cell =
        IntStream.range(0, width)
            .mapToDouble(
                i -> gates[i] * state[width + i] + gates[width + i] * Math.tanh(proposal[i]))
            .toArray();
    return join(
        IntStream.range(0, width)
            .mapToDouble(i -> gates[2 * width + i] * Math.tanh(cell[i]))
            .toArray(),
        cell);
  }

  private static double[] attend(double[] query, List<double[]> keys, List<double[]> values) {
    double[] scores =
        keys.stream()
            .mapToDouble(key -> Math.exp(dot(query, key, 0) / Math.sqrt(query.length)))
            .toArray();
    double total = DoubleStream.of(scores).sum();
    return IntStream.range(0, scores.length)
        .mapToObj(i -> map(values.get(i), x -> x * scores[i] / total))
        .reduce(PlainModel::add)
        .orElseThrow();
  }

  private double[] mlp(String name, double[] input) {
    return linear(name + ".output", map(linear(name + ".hidden", input), x -> Math.max(0, x)));
  }

  private double[] linear(String name, double[] input) {
    double[] bias = weights.get(name + ".bias");
    assertThat(weights.get(name + ".weight")).hasSize(bias.length * input.length);
    return IntStream.range(0, bias.length)
        .mapToDouble(
            row -> bias[row] + dot(input, weights.get(name + ".weight"), row * input.length))
        .toArray();
  }

  private double[] stored(int node) {
    return memory.getOrDefault(node, new double[shape.memory().storedWidth()]);
  }

  private double[] details(int event, int node) {
    return join(
        new double[] {log.source(event) == node ? 1 : -1},
        scaled(model.scales().events(), log.features(), event));
  }

  private double latest(int event, int update) {
    return Math.max(
        event < 0 ? Double.NEGATIVE_INFINITY : log.offset(event),
        update < 0 ? Double.NEGATIVE_INFINITY : log.offset(log.updates().time(update)));
  }

  private int partner(int event, int node) {
    return log.source(event) + log.target(event) - node;
  }

  private List<Integer> newest(int node, int most) {
    return eventsOf(node, cutoff.events()).stream()
        .sorted(Comparator.reverseOrder())
        .limit(most)
        .toList();
  }

  private List<Integer> eventsOf(int node, int limit) {
    return IntStream.range(0, limit)
        .filter(event -> log.source(event) == node || log.target(event) == node)
        .boxed()
        .toList();
  }

  private List<Integer> updatesOf(int node, int limit) {
    return IntStream.range(0, limit)
        .filter(update -> log.updates().node(update) == node)
        .boxed()
        .toList();
  }

  private static int last(List<Integer> values) {
    return values.isEmpty() ? -1 : values.get(values.size() - 1);
  }

  private static double[] scaled(Standardizer by, FeatureTable table, int row) {
    return new double[] {(table.get(row, 0) - by.means()[0]) * by.multipliers()[0]};
  }

  private static double[] doubles(float[] values, int from, int count) {
    return IntStream.range(from, from + count).mapToDouble(i -> values[i]).toArray();
  }

  private static double[] part(double[] values, int number, int parts) {
    return Arrays.copyOfRange(
        values, number * values.length / parts, (number + 1) * values.length / parts);
  }

  private static double dot(double[] a, double[] b, int offset) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[offset + i]).sum();
  }

  private static double[] add(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] + b[i]).toArray();
  }

  private static double[] map(double[] values, DoubleUnaryOperator function) {
    return DoubleStream.of(values).map(function).toArray();
  }

  private static double[] join(double[]... parts) {
    return Stream.of(parts).flatMapToDouble(DoubleStream::of).toArray();
  }

  private static double sigmoid(double x) {
    return 1 / (1 + Math.exp(-x));
  }
}
