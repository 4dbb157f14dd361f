package tawrmac.model.inputs;

import java.util.List;
import java.util.stream.Stream;
import tawrmac.model.UserError;
import tawrmac.model.config.Architecture;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;

/**
 * What a model is, apart from what it has learned.
 *
 * @param format the version of the saved format that holds such a model
 */
public record Design(int format, Architecture architecture, Inputs inputs, Layout layout) {
  /** The format of a newly designed model. */
  public static final int FORMAT = 2;

  /** Beside a ranker, node memory holds between this many batches and twice as many. */
  private static final int REMEMBERED_BATCHES = 16;

  public static Design of(Config config) {
    return of(config, Layout.PLAIN);
  }

  /** History is described even where the ranker does not read it, as a classifier does. */
  public static Design of(Config config, Layout layout) {
    Architecture architecture = Architecture.of(config);
    Design design =
        new Design(FORMAT, architecture, knownInputs(layout, architecture.hasSpread()), layout);
    if (!architecture.hasHistory()
        && (!layout.equals(Layout.PLAIN) || config.has(ModelKeys.HORIZON))) {
      throw new UserError(
          "`horizon`, `targetRelationshipType` and categories need 'history' among the"
              + " `components`, which preset: 'paper' lacks. Add it, or leave them out.");
    }
    return design;
  }

  /** All the inputs that there are for a layout. */
  public static Inputs knownInputs(Layout layout, boolean withSpread) {
    List<Input<Pairing>> spread = withSpread ? Landings.ALL : List.of();
    List<Input<Pairing>> likeness = Likeness.inputs(layout.categories());
    return new Inputs(
        History.OF_ENDS,
        History.OF_LINKS,
        Stream.concat(History.OF_PAIRS.stream(), likeness.stream()).toList(),
        spread,
        layout.goal().isEmpty()
            ? null
            : new Inputs(History.OF_CONTEXT_ENDS, History.OF_CONTEXT_LINKS, likeness, spread));
  }

  /** Whether the network reads any hand-made inputs. */
  public boolean readsInputs() {
    return architecture.hasHistory() || architecture.hasSpread();
  }

  public boolean hasRanker() {
    return format > 1 && readsInputs();
  }

  /**
   * The first batch that node memory holds, once this many are complete. A ranker's inputs carry
   * the long past, so beside one memory is short, and an edit to old events costs no long replay.
   */
  public int firstRemembered(int batches) {
    return hasRanker() ? Math.max(0, batches / REMEMBERED_BATCHES - 1) * REMEMBERED_BATCHES : 0;
  }
}
