package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.UserError;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.model.events.Moment;
import tawrmac.model.times.TimeSpan;

/**
 * Where training, validation and test events begin and end in a log. Ties go to the earlier part.
 */
public record Split(int start, int trainEnd, int validationEnd, int end) {

  /** With a horizon, training and validation each span at least this many periods. */
  private static final double ROOM = 1.2;

  /**
   * A split by its times, which a model can keep: the first training time and each part's last.
   *
   * @param fingerprint of the events, if nodes were hidden; else 0
   */
  public record Boundaries(
      Moment start, Moment trainEnd, Moment validationEnd, Moment end, long fingerprint) {
    public Split in(EventLog log) {
      return new Split(
          log.before(start), log.through(trainEnd), log.through(validationEnd), log.through(end));
    }
  }

  /** Fails if the fractions leave nothing to train on. */
  public static void checkFractions(Config config) {
    double held = config.get(ModelKeys.VALIDATION_FRACTION) + config.get(ModelKeys.TEST_FRACTION);
    if (held >= 1) {
      throw UserError.of(
          "`validationFraction` and `testFraction` add up to %s. Keep their sum below 1.", held);
    }
  }

  public static Split of(EventLog log, Config config) {
    checkFractions(config);
    Integer latest = config.find(ModelKeys.LATEST_EVENTS);
    InlierRange inliers = InlierRange.of(log);
    int size = inliers.end();
    if (size == inliers.start()) {
      throw new UserError(
          "There are too few events to split: none. Check the types, labels or query.");
    }
    int start =
        Math.max(
            inliers.start(), latest == null || latest >= size ? 0 : log.tieStart(size - latest));
    double test = config.get(ModelKeys.TEST_FRACTION);
    IntUnaryOperator tieEnd = log::tieEnd;
    Split split =
        new Split(
            start,
            quantile(start, size, 1 - test - config.get(ModelKeys.VALIDATION_FRACTION), tieEnd),
            quantile(start, size, 1 - test, tieEnd),
            size);
    if (split.trainEnd - start < 2
        || split.validationEnd == split.trainEnd
        || (test > 0 && split.validationEnd == size)) {
      throw UserError.of(
          "There are too few events or distinct times to split: %d events give %d for training, %d"
              + " for validation and %d for testing, and tied events stay together. %s, use"
              + " finer times, or change `validationFraction` and `testFraction` (which may be 0).",
          size - start,
          split.trainEnd - start,
          split.validationEnd - split.trainEnd,
          size - split.validationEnd,
          moreEvents(log, config, start));
    }
    Double horizon = ModelKeys.horizon(config);
    return horizon == null ? split : split.withRoomFor(log, config, horizon);
  }

  /**
   * How to get more events to split. If all of them would not do either, this fails with that
   * error, as {@code latestEvents} is then not the cause.
   */
  private static String moreEvents(EventLog log, Config config, int start) {
    if (start == InlierRange.of(log).start()) {
      return "Add events";
    }
    Split whole = of(log, config.without(List.of(ModelKeys.LATEST_EVENTS)));
    return "Raise `latestEvents`, which keeps only "
        + (whole.end - start)
        + " of the "
        + (whole.end - whole.start)
        + " events";
  }

  /** A horizon up to this leaves room for training and validation, with half a period to spare. */
  public double longestHorizon(EventLog log) {
    return (log.offset(validationEnd - 1) - log.offset(start)) / (2 * ROOM + 0.5);
  }

  /**
   * No label may reach past its part's end, so both training and validation must outlast a period.
   */
  private Split withRoomFor(EventLog log, Config config, double horizon) {
    int latest = TimeSpan.fixed(ROOM * horizon).eventsFollowed(log, validationEnd) - 1;
    int begin = latest < 0 ? 0 : Math.min(trainEnd, log.tieStart(latest));
    if (begin - start < 2 || log.offset(begin - 1) - log.offset(start) < ROOM * horizon) {
      throw UserError.of(
          "The history is too short for this `horizon`: training and validation each need %.1f"
              + " times that period, and together they span %.2f times it. %s, shorten"
              + " `horizon`, or lower `testFraction`.",
          ROOM,
          (log.offset(validationEnd - 1) - log.offset(start)) / horizon,
          moreEvents(log, config, start));
    }
    return new Split(start, begin, validationEnd, end);
  }

  /** The end of the items, from {@code start}, whose time is at most the quantile. */
  public static int quantile(int start, int end, double share, IntUnaryOperator tieEnd) {
    return tieEnd.applyAsInt(start + (int) (share * (end - start - 1) + 1e-9));
  }

  public Boundaries times(EventLog log, Config config) {
    return new Boundaries(
        log.time(start),
        log.time(trainEnd - 1),
        log.time(validationEnd - 1),
        log.time(end - 1),
        config.get(ModelKeys.NEW_NODE_FRACTION) > 0 ? fingerprint(log) : 0);
  }

  /**
   * A hash of the events' times and of who meets whom, which decide the hidden nodes. It holds no
   * ids.
   */
  public long fingerprint(EventLog log) {
    Int2IntOpenHashMap numbers = new Int2IntOpenHashMap();
    long hash = 0;
    for (int event = 0; event < end; event++) {
      hash =
          SeededRandom.mix(
              SeededRandom.mix(hash, log.time(event).whole()), log.time(event).nanos());
      for (int node : new int[] {log.source(event), log.target(event)}) {
        numbers.putIfAbsent(node, numbers.size());
        hash = SeededRandom.mix(hash, numbers.get(node));
      }
    }
    return hash | 1;
  }

  /**
   * The history that training sees up to the event {@code limit}, in which no hidden node has a
   * part.
   */
  public EventLog visibleLog(EventLog log, Config config, int limit) {
    return log.head(limit, hiddenNodes(log, config));
  }

  /** The end of the events that the finished model has learned from. */
  public int learnedEnd(Config config) {
    return config.get(ModelKeys.REFIT) ? validationEnd : trainEnd;
  }

  /** The events of a period with an end that training did not see. */
  public int[] withUnseenEnd(EventLog log, Config config, int from, int to) {
    EventLog training = visibleLog(log, config, learnedEnd(config));
    IntOpenHashSet seen = new IntOpenHashSet(training.nodesBetween(0, training.size()));
    return IntStream.range(from, to)
        .filter(event -> !seen.contains(log.source(event)) || !seen.contains(log.target(event)))
        .toArray();
  }

  /** A share of the split's nodes, drawn from those active after the training period. */
  private BitSet hiddenNodes(EventLog log, Config config) {
    BitSet hidden = new BitSet();
    double fraction = config.get(ModelKeys.NEW_NODE_FRACTION);
    if (fraction > 0) {
      int[] active = log.nodesBetween(trainEnd, end);
      int count = (int) (fraction * log.nodesBetween(start, end).length);
      SeededRandom random =
          new SeededRandom(SeededRandom.mix(config.get(ModelKeys.RANDOM_SEED), "hidden"));
      IntStream.of(WithoutReplacement.sample(active.length, count, random))
          .forEach(i -> hidden.set(active[i]));
    }
    return hidden;
  }
}
