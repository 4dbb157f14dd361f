package tawrmac.model.collaborative;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tawrmac.model.config.Components;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.factors.FactorSource;

/**
 * The {@link TargetScores} of one model on one graph. None is computed until it is asked for, and
 * each holds until another source is asked about. Their buffers are scratch that a thread reuses:
 * borrow an instance, use it on that thread alone, and close it there.
 */
public final class SourceScores implements AutoCloseable {
  /** One list needs an instance for the events and one for their context, and may nest another. */
  private static final int KEPT = 3;

  private static final ThreadLocal<Deque<SourceScores>> SPARE =
      ThreadLocal.withInitial(ArrayDeque::new);

  private final Degrees degrees = new Degrees();
  private final Spread spread = new Spread(degrees, null);
  private final SimilarSources similarSources = new SimilarSources(degrees);
  private final Transitions transitions = new Transitions(degrees);
  private final FactorScores factorScores = new FactorScores(degrees);
  private final Ties ties = new Ties(degrees);
  private final ScoreAccumulator spare = new ScoreAccumulator();
  private @Nullable TemporalGraph graph;

  private SourceScores() {}

  /** The spread takes only the hops that these channels need. */
  public static SourceScores borrow(
      TemporalGraph graph,
      Set<Channel> channels,
      FactorSource factors,
      WeightedLinks.@Nullable LinkCache links) {
    SourceScores scores = Objects.requireNonNullElseGet(SPARE.get().poll(), SourceScores::new);
    scores.graph = graph;
    scores.degrees.clear();
    scores.spread.use(channels);
    scores.factorScores.factorSource = factors;
    scores.similarSources.cache = Objects.requireNonNullElse(links, WeightedLinks.LinkCache.NONE);
    return scores;
  }

  private <T extends TargetScores> T held(T scores, NodeAtTime source) {
    scores.hold(requireNonNull(graph), source);
    return scores;
  }

  public Spread spread(NodeAtTime source) {
    return held(spread, source);
  }

  public SparseScores similarSources(NodeAtTime source) {
    return held(similarSources, source);
  }

  public SparseScores transitions(NodeAtTime source) {
    return held(transitions, source);
  }

  public SparseScores ties(NodeAtTime source) {
    return held(ties, source);
  }

  public FactorScores factors(NodeAtTime source) {
    return held(factorScores, source);
  }

  /** The scores of one of the {@link Components#COLLABORATIVE}, or the ties. */
  public TargetScores of(String component, NodeAtTime source) {
    return switch (component) {
      case Components.SIMILAR_SOURCES -> similarSources(source);
      case Components.TRANSITIONS -> transitions(source);
      case Components.TIES -> ties(source);
      default -> factors(source);
    };
  }

  /** An empty accumulator of one column, for retrieval. It is valid until the next is asked for. */
  public ScoreAccumulator accumulator() {
    spare.clear(1, requireNonNull(graph).log().nodes().size());
    return spare;
  }

  @Override
  public void close() {
    graph = null;
    List.of(spread, similarSources, transitions, factorScores, ties).forEach(TargetScores::forget);
    if (SPARE.get().size() < KEPT) {
      SPARE.get().push(this);
    }
  }
}
