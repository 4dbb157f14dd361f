package tawrmac.model.features;

import java.util.List;
import java.util.Locale;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;

/** The latest events of the whole graph: a share of the training events, or of their time. */
enum Window {
  BRIEF(0.002, false),
  SHORT(0.015, false),
  MEDIUM(0.07, false),
  LONG(0.3, false),
  SHORT_TIME(0.01, true),
  LONG_TIME(0.08, true);

  static final List<Window> ALL = List.of(values());
  static final List<Window> OF_EVENTS = List.of(BRIEF, SHORT, MEDIUM, LONG);

  private final double share;
  private final boolean ofTime;

  Window(double share, boolean ofTime) {
    this.share = share;
    this.ofTime = ofTime;
  }

  /** The window's first event. A window never begins inside a tie. */
  int start(TemporalGraph graph, Cutoff cutoff) {
    EventLog log = graph.log();
    if (ofTime && cutoff.events() > 0) {
      // From the latest event, so that a pair long after it still sees a trend.
      return log.beforeOffset(log.offset(cutoff.events() - 1) - share * graph.scale().span());
    }
    int start = cutoff.events() - (int) Math.ceil(share * graph.scale().events());
    return start <= 0 ? 0 : log.tieStart(start);
  }

  /** The name of a feature that counts within this window. */
  String of(String counted) {
    return counted + "." + name().toLowerCase(Locale.ROOT);
  }
}
