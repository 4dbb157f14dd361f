package tawrmac.procedures.jobs;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Node;
import tawrmac.model.Chunks;
import tawrmac.model.TopK;
import tawrmac.model.UserError;
import tawrmac.model.anomaly.AnomalyModel;
import tawrmac.model.anomaly.AnomalyReasons;
import tawrmac.model.anomaly.EventEvidence;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.EventLog;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.times.PeriodText;
import tawrmac.model.times.Times;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.serving.OpenModel;

/** How strange each of some events is, given the events before it. */
public final class Anomalies {
  public static final Key<Double> THRESHOLD =
      Key.number("threshold", 0.0, 0, 1, "Events with a lower `percentile` are dropped.");

  public static final Key<Integer> TOP_N =
      Key.integer(
          "topN",
          null,
          1,
          1_000_000,
          "Only this many rows, the most surprising first. Otherwise rows come in time order.");

  /** Rows are made as they are read, this many events at a time. */
  private static final int CHUNK = 2048;

  /** Heap for each event that `topN` holds, and more for each of its numbers. */
  private static final int BYTES_PER_EVENT = 300;

  private static final int BYTES_PER_NUMBER = 150;

  /** One event, and how strange it is. */
  public record Anomaly(
      Node source,
      Node target,
      Object time,
      @Nullable Object event,
      double surprise,
      double percentile,
      List<String> reasons) {}

  private record Judged(EventEvidence evidence, double logit, double percentile) {
    static Judged by(AnomalyModel model, EventEvidence evidence) {
      double logit = model.logit(evidence);
      return new Judged(evidence, logit, model.percentile(logit));
    }
  }

  private final Services services;
  private final String modelName;
  private final Config config;
  private final EventSelection selection;

  public Anomalies(Services services, String modelName, Config config) {
    this.services = services;
    this.modelName = modelName;
    this.config = config;
    selection = new EventSelection(services.call().tx(), config);
  }

  /** The model stays open as long as the stream. */
  public Stream<Anomaly> stream() {
    OpenModel model =
        services.open(
            modelName,
            new OpenModel.Request(
                config, selection.nodes(), OpenModel.Use.GIVEN_TIMES, this::check));
    return model.closedWith(() -> rows(model));
  }

  private void check(StoredModel stored) {
    TrainedModel link = stored.saved().link();
    if (link.anomalies() == null) {
      throw UserError.of(
          "The model `%s` cannot tell which events are strange, as it %s. Train a new model with"
              + " the default `preset` and `components`, and without `initialModel`.",
          modelName,
          link.spec().format().hasBasketsAndAnomalies()
              ? "has no ranker"
              : "is of an earlier format");
    }
    selection.resolve(stored.source().overriddenBy(config));
  }

  private Stream<Anomaly> rows(OpenModel model) {
    AnomalyModel anomalies = requireNonNull(model.predictor().model().anomalies());
    int[] events = selection.in(model);
    Stream<Judged> judged =
        Chunks.lazily(events, CHUNK, some -> model.evidence(anomalies, some))
            .map(evidence -> Judged.by(anomalies, evidence))
            .filter(one -> one.percentile() >= config.get(THRESHOLD));
    if (config.has(TOP_N)) {
      services
          .limits()
          .requireHeap(
              (BYTES_PER_EVENT + (long) BYTES_PER_NUMBER * anomalies.columns().size())
                  * Math.min(config.get(TOP_N), events.length),
              "Holding the strangest events",
              "Lower `topN`");
      judged =
          TopK.firstOf(
              judged,
              config.get(TOP_N),
              Comparator.comparingDouble((Judged one) -> -one.logit())
                  .thenComparingInt(one -> one.evidence().event()))
              .stream();
    }
    AnomalyReasons reasons =
        new AnomalyReasons(
            anomalies,
            model.graph(),
            PeriodText.of(model.stored().schema().timeKind(), model.graph().log()),
            anomalies.columns().isEmpty() ? List.of() : model.loader().columnNames(false));
    return judged.flatMap(one -> row(model, one, reasons).stream());
  }

  /** None if an end has been deleted meanwhile. */
  private Optional<Anomaly> row(OpenModel model, Judged judged, AnomalyReasons reasons) {
    EventLog log = model.graph().log();
    int event = judged.evidence().event();
    int end = judged.evidence().source();
    return model
        .node(end)
        .flatMap(
            source ->
                model
                    .node(log.otherEnd(event, end))
                    .map(
                        target ->
                            new Anomaly(
                                source,
                                target,
                                Times.toCypher(log.time(event), model.stored().schema().timeKind()),
                                selection.entityOf(model, event).orElse(null),
                                AnomalyModel.surprise(judged.logit()),
                                judged.percentile(),
                                reasons.of(judged.evidence()))));
  }
}
