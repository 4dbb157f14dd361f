package tawrmac.model.ranking;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntIterator;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import tawrmac.model.Chunks;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.TopK;
import tawrmac.model.events.NodeSet;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Predictor;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Scorer;

/**
 * Makes ranked lists: retrieves each list's candidates, shortlists those of an audience, builds
 * their features, and hands them to a batch of {@link Candidates}. Thread-safe.
 */
public final class RankingPipeline {
  /** The audiences that share their sources' scores, and a bound on all their candidates. */
  private static final int MOST_AUDIENCES = 512;

  private static final int MOST_AUDIENCE_CANDIDATES = 4_000_000;

  /** The shortlist ranker is so cheap that it gets this many times the candidates. */
  private static final int WIDER = 2;

  /** One list's pairs are cut into this many parts for each thread, as sources differ in cost. */
  private static final int PARTS_PER_THREAD = 3;

  private static final int BASELINE_BATCH = 8192;

  private final TemporalGraph graph;
  private final ListDirection direction;
  private final Depths depths;
  private final boolean shortlists;
  private final int batchSize;
  private final Function<Progress, ListScorer> scorers;

  private RankingPipeline(
      TemporalGraph graph,
      ListDirection direction,
      Depths depths,
      boolean shortlists,
      int batchSize,
      Function<Progress, ListScorer> scorers) {
    this.graph = graph;
    this.direction = direction;
    this.depths = depths;
    this.shortlists = shortlists;
    this.batchSize = batchSize;
    this.scorers = scorers;
  }

  /** Ranks by a model. Use it only on threads that may do tensor work. */
  public static RankingPipeline of(
      Predictor predictor, TemporalGraph graph, ListDirection direction, Depths depths) {
    return new RankingPipeline(
        graph,
        direction,
        depths,
        direction == ListDirection.PER_TARGET
            && predictor.model().spec().hasShortlist()
            && depths.candidates() != Depths.ALL,
        predictor.candidatesAtOnce(),
        progress -> new ModelScorer(predictor, graph, direction, depths, progress));
  }

  /** Ranks each source's targets by a baseline. */
  public static RankingPipeline of(Scorer.BySource baseline, TemporalGraph graph, int topK) {
    return new RankingPipeline(
        graph,
        ListDirection.PER_SOURCE,
        new Depths(topK, 0, topK),
        false,
        BASELINE_BATCH,
        progress -> new BaselineScorer(baseline));
  }

  /** How many lists one thread takes at a time: enough to keep the device busy, within the heap. */
  public int listsAtOnce(NodeSet eligible) {
    int candidates =
        Math.max(
            1, depths.candidates() == Depths.ALL ? eligible.all().length : depths.candidates());
    int kept = depths.rescored() == Depths.ALL ? depths.topK() : depths.rescored();
    // However few its candidates, a source costs a pass over its neighbourhood.
    return Math.max(
        1,
        direction == ListDirection.PER_SOURCE
            ? batchSize / Math.max(Depths.DEFAULT_CANDIDATES, candidates)
            : Math.min(
                Math.min(MOST_AUDIENCES, 2 * batchSize / kept),
                MOST_AUDIENCE_CANDIDATES / candidates));
  }

  /**
   * A list for each query, best first. The prefetcher's threads share the queries, or the sources
   * of a single audience.
   */
  public List<List<RankedNode>> rank(
      List<Query> queries, Prefetcher prefetcher, Progress progress) {
    if (queries.size() < 2) {
      return rankTogether(queries, prefetcher, progress);
    }
    List<List<RankedNode>> lists = new ArrayList<>();
    prefetcher.inOrder(
        parts(queries.size(), prefetcher.threads(), listsAtOnce(queries.get(0).eligible())),
        part ->
            rankTogether(
                IntStream.of(part).mapToObj(queries::get).toList(), Prefetcher.NONE, progress),
        lists::addAll);
    return lists;
  }

  /** The numbers below a count, cut into so many equal parts, or into more of the largest size. */
  private static List<int[]> parts(int count, int wanted, int largest) {
    return Chunks.of(
            IntStream.range(0, count).toArray(), Math.min(largest, 1 + (count - 1) / wanted))
        .toList();
  }

  private List<List<RankedNode>> rankTogether(
      List<Query> queries, Prefetcher prefetcher, Progress progress) {
    try (ListScorer scorer = scorers.apply(progress)) {
      Candidates candidates = candidates(scorer, queries.size());
      // A pair's features need its source's scores, so each source's pairs are described together.
      Map<Integer, IntArrayList> audiencesOf = new LinkedHashMap<>();
      for (int list = 0; list < queries.size(); list++) {
        progress.report("Finding candidates", 0);
        Query query = queries.get(list);
        int[] found =
            scorer.retrieve(
                query, (shortlists ? WIDER : 1) * depths.candidates(), node -> allows(query, node));
        for (int node : shortlists ? shortlist(found, query, prefetcher, progress) : found) {
          if (direction == ListDirection.PER_SOURCE) {
            candidates.add(
                list,
                query.node(),
                node,
                query.cutoff(),
                scorer.features(query.node(), node, query.cutoff()));
          } else {
            audiencesOf.computeIfAbsent(node, none -> new IntArrayList()).add(list);
          }
        }
      }
      if (!audiencesOf.isEmpty()) {
        addAudiences(queries, audiencesOf, candidates, prefetcher, progress);
      }
      return candidates.finish();
    }
  }

  /** The sources that go on to the ranker. */
  private int[] shortlist(int[] sources, Query audience, Prefetcher prefetcher, Progress progress) {
    if (sources.length <= depths.shortlisted()) {
      return sources;
    }
    DoubleArrayList scores = new DoubleArrayList();
    prefetcher.inOrder(
        parts(sources.length, prefetcher.threads(), batchSize),
        part -> {
          progress.report("Shortlisting", 0);
          Pairs pairs = new Pairs();
          IntStream.of(part)
              .forEach(i -> pairs.add(sources[i], audience.node(), audience.cutoff()));
          try (ListScorer scorer = scorers.apply(progress)) {
            return scorer.roughScores(pairs);
          }
        },
        some -> scores.addElements(scores.size(), some));
    TopK best = new TopK(depths.shortlisted());
    IntStream.range(0, sources.length).forEach(i -> best.offer(sources[i], scores.getDouble(i)));
    return best.take();
  }

  /** Builds the features of the audiences' candidates, a part at a time on each thread. */
  private void addAudiences(
      List<Query> queries,
      Map<Integer, IntArrayList> audiencesOf,
      Candidates candidates,
      Prefetcher prefetcher,
      Progress progress) {
    IntArrayList sources = new IntArrayList();
    IntArrayList lists = new IntArrayList();
    audiencesOf.forEach(
        (source, own) -> {
          own.forEach(list -> sources.add((int) source));
          lists.addAll(own);
        });
    IntIterator listOfNext = lists.iterator();
    prefetcher.inOrder(
        parts(
            sources.size(),
            prefetcher.count() == 0 ? 1 : PARTS_PER_THREAD * prefetcher.threads(),
            batchSize),
        part -> {
          Pairs pairs = new Pairs();
          try (ListScorer scorer = scorers.apply(progress)) {
            for (int pair : part) {
              progress.report("Scoring", 0);
              int source = sources.getInt(pair);
              Query query = queries.get(lists.getInt(pair));
              pairs.add(
                  source,
                  query.node(),
                  query.cutoff(),
                  scorer.features(source, query.node(), query.cutoff()));
            }
          }
          return pairs;
        },
        pairs -> {
          for (int i = 0; i < pairs.size(); i++) {
            candidates.add(
                listOfNext.nextInt(),
                pairs.source(i),
                pairs.target(i),
                pairs.cutoff(i),
                pairs.features(i));
          }
        });
  }

  private boolean allows(Query query, int node) {
    return direction == ListDirection.PER_SOURCE
        ? query.filter().allows(graph, query.node(), node, query.cutoff())
        : query.filter().allows(graph, node, query.node(), query.cutoff());
  }

  /** The scoring stages alone, for so many lists whose candidates and features the caller has. */
  public Candidates candidates(int lists, Progress progress) {
    return candidates(scorers.apply(progress), lists);
  }

  private Candidates candidates(ListScorer scorer, int lists) {
    return new Candidates(scorer, graph.log().nodes(), direction, depths, lists, batchSize);
  }
}
