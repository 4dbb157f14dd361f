package tawrmac.model.inputs;

import java.util.List;
import java.util.Locale;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Timeline;

/** The latest events of the whole graph, as a share of the model's training events. */
enum Window {
  BRIEF(0.002),
  SHORT(0.015),
  MEDIUM(0.07),
  LONG(0.3);

  static final List<Window> ALL = List.of(values());

  private final double share;

  Window(double share) {
    this.share = share;
  }

  /** The window's first event. A window never begins inside a tie. */
  int start(Timeline timeline, Cut cut) {
    int start = cut.events() - (int) Math.ceil(share * timeline.scale().events());
    return start <= 0 ? 0 : timeline.log().tieStart(start);
  }

  /** The name of an input that counts within this window. */
  String of(String counted) {
    return counted + "." + name().toLowerCase(Locale.ROOT);
  }
}
