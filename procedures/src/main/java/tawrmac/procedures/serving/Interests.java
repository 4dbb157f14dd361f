package tawrmac.procedures.serving;

import java.util.function.Function;
import tawrmac.procedures.changes.Changes;
import tawrmac.procedures.changes.Interest;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.sources.EventReader;
import tawrmac.procedures.sources.EventSource;

/**
 * All that can change one source's events.
 *
 * @param followed what its reader follows one by one
 * @param queried what its queries read
 */
record Interests(Interest followed, Interest queried) {
  static Interests of(Call call, EventSource source, EventReader reader) {
    Interest queried = source.queryInterest(call.tx());
    return call.seesEverything()
        ? new Interests(reader.interest(), queried)
        : new Interests(reader.interest().underRoles(), queried.underRoles());
  }

  /** As for a projection. */
  boolean isNone() {
    return followed.equals(Interest.NONE) && queried.equals(Interest.NONE);
  }

  /** One transaction's changes, given a way to read them. */
  Changes changes(Function<Interest, Changes> read) {
    Changes changes = read.apply(followed);
    if (!queried.equals(Interest.NONE)) {
      changes.addToQuery(read.apply(queried));
    }
    return changes;
  }
}
