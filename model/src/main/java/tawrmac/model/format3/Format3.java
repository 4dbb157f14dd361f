package tawrmac.model.format3;

import static java.util.Objects.requireNonNull;

import tawrmac.model.config.Periods;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Definitions;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.LatestLinks;
import tawrmac.model.events.TimeScale;
import tawrmac.model.spec.ModelFormat;
import tawrmac.model.times.TimeSpan;

/** Formats 2 and 3, with the rules that their models were trained under. */
public record Format3(int version) implements ModelFormat, Definitions {
  /** The last version that has these rules. */
  public static final int VERSION = 3;

  private static final int LEAST_HOPS = 6144;
  private static final int MOST_HOPS = 24_576;
  private static final int EVENTS_PER_HOP = 28;

  @Override
  public Definitions definitions() {
    return this;
  }

  @Override
  public boolean hasActivityModel() {
    return version == VERSION;
  }

  @Override
  public boolean hasActivitySpec() {
    return false;
  }

  /** Every month has the mean length. */
  @Override
  public TimeSpan horizon(Object period) {
    return TimeSpan.fixed(requireNonNull(Periods.amount(period)));
  }

  @Override
  public int hopBudget(TimeScale scale) {
    return Math.max(LEAST_HOPS, Math.min(MOST_HOPS, scale.events() / EVENTS_PER_HOP));
  }

  /** Tied events differ in age, by the order of their nodes' ids. */
  @Override
  public int placeOf(LatestLinks links, int rank, EventLog log) {
    return links.event(rank);
  }

  /**
   * Incoming links count against the limit, so a node that receives much may be left with no
   * targets.
   */
  @Override
  public int readTargets(LatestLinks links, Adjacency own, int degree, int most) {
    return links.read(own, degree, 2 * most);
  }

  @Override
  public int settled(EventLog log, int known) {
    return known;
  }

  @Override
  public long seedOf(EventLog log, TimeScale scale, int event) {
    return event;
  }
}
