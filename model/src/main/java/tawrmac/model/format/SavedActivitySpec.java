package tawrmac.model.format;

import java.util.List;
import java.util.Map;
import tawrmac.model.activity.ActivitySpec;
import tawrmac.model.activity.Cycle;
import tawrmac.model.times.TimeSpan;

/** What an activity model reads, in a saved model from format 4 on. */
final class SavedActivitySpec {
  private SavedActivitySpec() {}

  static Map<String, Object> treeOf(ActivitySpec spec) {
    return Map.of(
        "grace",
        spec.grace(),
        "oldestAge",
        spec.oldestAge(),
        "longestSilence",
        spec.longestSilence(),
        "cycles",
        spec.cycles().stream()
            .map(
                cycle ->
                    Map.of(
                        "months", cycle.length().months(),
                        "fixed", cycle.length().fixed(),
                        "perSecond", cycle.length().perSecond(),
                        "ofGraph", cycle.ofGraph()))
            .toList());
  }

  static ActivitySpec read(Fields saved) {
    List<Object> cycles = saved.list("cycles", Object.class);
    if (cycles.size() > ActivitySpec.MOST_CYCLES) {
      throw Envelope.malformed("the field `cycles`");
    }
    return new ActivitySpec(
        cycles.stream().map(cycle -> cycle(Fields.of(cycle, "cycles"))).toList(),
        saved.duration("grace"),
        saved.duration("oldestAge"),
        saved.duration("longestSilence"));
  }

  private static Cycle cycle(Fields saved) {
    int months = saved.integer("months", 0, 12);
    return new Cycle(
        new TimeSpan(
            months, months == 0 ? saved.duration("fixed") : 0, saved.duration("perSecond")),
        saved.get("ofGraph", Boolean.class));
  }
}
