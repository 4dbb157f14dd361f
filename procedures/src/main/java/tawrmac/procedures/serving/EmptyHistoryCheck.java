package tawrmac.procedures.serving;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.procedures.sources.EventKeys;

/** Tells when a call's answers would rest on no events, or only on ancient ones. */
public final class EmptyHistoryCheck {
  private EmptyHistoryCheck() {}

  /** Why no event counts, and what to do about it. */
  public static Optional<String> lacking(OpenModel model, Config call) {
    Cutoff cutoff = model.cutoff();
    Cutoff context = cutoff.context();
    boolean hasEvents = model.graph().log().size() > 0;
    if (cutoff.events() > 0 || (context != null && context.events() > 0 && hasEvents)) {
      return Optional.empty();
    }
    Config own = model.stored().source().config();
    List<String> causes =
        hasEvents
            ? List.of(OpenModel.AS_OF.name())
            : EventKeys.ALL.stream()
                .filter(key -> call.has(key) && !Objects.equals(call.find(key), own.find(key)))
                .map(Key::name)
                .toList();
    return Optional.of(
        causes.isEmpty()
            ? "The model's own event keys match no events any more. Restore the events, or override"
                + " the keys."
            : "With `"
                + String.join("` and `", causes)
                + "` as given there are no events to predict from. Correct it, or leave it out.");
  }

  /** That, or that `asOf` lies far ahead, as it does when given in the wrong unit. */
  static Optional<String> warning(OpenModel model, Config call) {
    EventLog log = model.graph().log();

    return lacking(model, call)
        .or(
            () ->
                model.hasAsOf() && InlierRange.of(log).endsLongBefore(log, model.cutoff())
                    ? Optional.of(
                        "`asOf` lies so far beyond the newest event that all history looks ancient."
                            + " Check its unit.")
                    : Optional.empty());
  }
}
