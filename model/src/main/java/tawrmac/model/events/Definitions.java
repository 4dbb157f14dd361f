package tawrmac.model.events;

import tawrmac.model.SeededRandom;

/**
 * The rules for reading a graph that differ between versions of the saved format. A stored model
 * keeps the rules that it was trained under. These are today's, and the package {@code format3} has
 * the earlier ones.
 */
public interface Definitions {
  Definitions CURRENT = new Definitions() {};

  /**
   * The hops that one step of a search for similar sources, or for transitions, may take. Half as
   * many would cost a shop with large baskets about 4% of its recall on new links.
   */
  default int hopBudget(TimeScale scale) {
    return 6144;
  }

  /** The place in the log that a link's age counts from. Tied events have one age. */
  default int placeOf(LatestLinks links, int rank, EventLog log) {
    return links.tieStart(rank, log);
  }

  /** Reads the links among which transitions look for so many of a source's latest targets. */
  default int readTargets(LatestLinks links, Adjacency own, int degree, int most) {
    // One of them may be the source itself.
    return links.readOutgoing(own, degree, most + 1);
  }

  /**
   * How many of a log's first {@code known} events a checkpoint of the factors may cover. The
   * latest tie is left out, as it may still be growing: with dates as times, it grows all day.
   */
  default int settled(EventLog log, int known) {
    return known == 0 ? 0 : log.tieStart(known - 1);
  }

  /**
   * A number that stands for an event in a seed. It is made of the event's time on the model's
   * scale and its place in its tie, so the deletion of an event at another time leaves it as it is.
   */
  default long seedOf(EventLog log, TimeScale scale, int event) {
    double units = log.time(event).minus(scale.origin()) / scale.unit();
    // Times are often whole units apart, so the steps lie where rounding cannot cross them.
    return SeededRandom.mix(
        (long) Math.floor(16 * units + 1 / Math.PI), event - log.tieStart(event));
  }
}
