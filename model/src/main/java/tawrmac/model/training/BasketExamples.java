package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.Int2DoubleLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.config.Config;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Basket;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.retrieval.CandidateMixture;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.training.TrainingExample.Losses;

/**
 * Makes examples that show the first targets of a visit as a {@link Basket}, and ask for the next.
 * A <em>visit</em> begins when a source acts after a pause. If it begins with a tie, such as the
 * lines of an order, a random part of the tie is shown, and the rest are the positives.
 *
 * <p>An example's cutoff is the visit's beginning, so the graph knows nothing of it but the basket.
 */
final class BasketExamples implements ExampleGenerator {
  /** A pause lasts for this share of the training events. */
  private static final double PAUSE = 0.002;

  /** This many of a visit's events are read, and a basket has at most this many distinct items. */
  private static final int READ_EVENTS = 256;

  private static final int MOST_ITEMS = 12;

  /** The share of the baskets that come without their source's history. */
  private static final double ANONYMOUS_SHARE = 2.0 / 3;

  /** At most this many events are tried for each visit that is wanted. */
  private static final int DRAWS_PER_VISIT = 64;

  private static final int GROUP_SIZE = 10;

  private static final Losses LOSSES = new Losses(1, 0, 1, false);

  private final FeatureContext featureContext;
  private final TemporalGraph graph;
  private final NegativePool negatives;
  private final CandidateMixture mixture;

  /**
   * What one example shows and asks for.
   *
   * @param event the visit's first
   * @param source or {@link Basket#ANONYMOUS}
   */
  record Visit(int event, int source, IntList items, IntList positives) {}

  BasketExamples(FeatureContext featureContext, NegativePool negatives, Config config) {
    this.featureContext = featureContext;
    this.negatives = negatives;
    graph = featureContext.graph();
    mixture = CandidateMixture.of(config);
  }

  @Override
  public int end() {
    return graph.log().size();
  }

  @Override
  public List<Supplier<List<TrainingExample>>> groups(
      int from, int to, int count, SeededRandom random) {
    List<Visit> visits = visits(from, to, count, random);
    List<Supplier<List<TrainingExample>>> groups = new ArrayList<>();
    for (int first = 0; first < visits.size(); first += GROUP_SIZE) {
      List<Visit> some = visits.subList(first, Math.min(visits.size(), first + GROUP_SIZE));
      long seed = random.nextLong();
      groups.add(
          () -> {
            SeededRandom own = new SeededRandom(seed);
            return some.stream().map(visit -> example(visit, own)).toList();
          });
    }
    return groups;
  }

  /** Up to so many visits that begin in a range of the events, in time order. */
  List<Visit> visits(int from, int to, int count, SeededRandom random) {
    EventLog log = graph.log();
    int sides = graph.directedness() == Directedness.UNDIRECTED ? 2 : 1;
    WithoutReplacement ends = new WithoutReplacement(sides * from, sides * to, random);
    List<Visit> visits = new ArrayList<>();
    for (long draws = 0;
        !ends.isEmpty() && visits.size() < count && draws < (long) DRAWS_PER_VISIT * count;
        draws++) {
      int drawn = ends.draw();
      int event = drawn / sides;
      int source = drawn % sides == 0 ? log.source(event) : log.target(event);
      Adjacency own = graph.adjacency(source);
      int previous = own.latest(own.before(event), true);
      if (previous < 0
          || own.event(previous) < log.tieStart(event) - PAUSE * graph.scale().events()) {
        visit(event, source, random).ifPresent(visits::add);
      }
    }
    visits.sort(Comparator.comparingInt(Visit::event));
    return visits;
  }

  /** Divides the visit into a basket and positives, unless it has only one target. */
  private Optional<Visit> visit(int event, int source, SeededRandom random) {
    Adjacency own = graph.adjacency(source);
    IntUnaryOperator tieOf = entry -> own.tieStart(entry, graph.log());
    int first = own.before(event);
    int[] entries =
        IntStream.range(first, Math.min(first + READ_EVENTS, own.before(end())))
            .filter(entry -> own.isOutgoing(entry) && own.partner(entry) != source)
            .toArray();
    // The log orders a tie by its nodes' ids, of which a basket's order must say nothing.
    random.shuffle(entries);
    IntArrays.mergeSort(
        entries, (a, b) -> Integer.compare(tieOf.applyAsInt(a), tieOf.applyAsInt(b)));

    // These are the places at which the visit comes to a target for the first time.
    IntSet met = new IntOpenHashSet();
    int[] places =
        IntStream.range(0, entries.length).filter(i -> met.add(own.partner(entries[i]))).toArray();
    if (places.length < 2) {
      return Optional.empty();
    }
    IntFunction<IntStream> tiedFrom =
        target ->
            IntStream.of(places)
                .skip(target)
                .map(place -> entries[place])
                .takeWhile(
                    entry -> tieOf.applyAsInt(entry) == tieOf.applyAsInt(entries[places[target]]));
    int tied = (int) tiedFrom.apply(0).count();
    // Small baskets are the most common, so the logarithm of the size is uniform.
    int shown =
        (int)
            Math.pow(
                Math.min(MOST_ITEMS + 1, tied > 1 ? tied : places.length), random.nextDouble());
    return Optional.of(
        new Visit(
            event,
            random.nextDouble() < ANONYMOUS_SHARE ? Basket.ANONYMOUS : source,
            IntArrayList.toList(IntStream.of(entries).limit(places[shown]).map(own::partner)),
            IntArrayList.toList(
                tiedFrom.apply(shown).limit(NextEventExamples.POSITIVES).map(own::partner))));
  }

  TrainingExample example(Visit visit, SeededRandom random) {
    Basket basket =
        Basket.of(
            graph, graph.log().cutoffAt(visit.event()), visit.source(), visit.items().toIntArray());
    Int2DoubleMap labels = new Int2DoubleLinkedOpenHashMap();
    visit.positives().forEach((int target) -> labels.put(target, 1.0 / visit.positives().size()));
    try (FeatureExtractor extractor = featureContext.over(basket.graph()).extractor()) {
      NegativeSampler sampler =
          new NegativeSampler(negatives, extractor, basket.source(), mixture, visit.event());
      return new TrainingExample(
          basket.source().node(),
          basket.source().cutoff(),
          sampler.candidates(labels, any -> 1.0 / sampler.targets(), random).stream()
              .filter(candidate -> !visit.items().contains(candidate.target()))
              .toList(),
          LOSSES);
    }
  }
}
