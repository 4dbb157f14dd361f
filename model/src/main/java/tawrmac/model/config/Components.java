package tawrmac.model.config;

import java.util.List;
import java.util.stream.Stream;

/** The values of the key {@code components}. */
public final class Components {
  public static final String SIMILAR_SOURCES = "similarSources";
  public static final String TRANSITIONS = "transitions";
  public static final String FACTORS = "factors";

  /** The ranker for baskets has this component too. No key names it. */
  public static final String TIES = "ties";

  /** The paper's. */
  public static final List<String> PAPER = List.of("memory", "cooccurrence", "walks");

  /** The collaborative filtering features, which models have from format 3 on. */
  public static final List<String> COLLABORATIVE = List.of(SIMILAR_SOURCES, TRANSITIONS, FACTORS);

  /** The ranker's features. */
  public static final List<String> RANKER =
      Stream.concat(Stream.of("history", "spread"), COLLABORATIVE.stream()).toList();

  public static final List<String> ALL = Stream.concat(PAPER.stream(), RANKER.stream()).toList();

  private Components() {}
}
