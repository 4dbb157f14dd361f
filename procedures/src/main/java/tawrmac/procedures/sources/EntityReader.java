package tawrmac.procedures.sources;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.Prefetcher;
import tawrmac.model.UserError;
import tawrmac.procedures.changes.Changes;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.values.Names;
import tawrmac.procedures.values.Nodes;

/**
 * Reads events that each come from one entity of the store, through the core API.
 *
 * @param <E> relationships, or event nodes
 */
abstract class EntityReader<E extends Entity> extends StoreNodes {
  /** Entities that a thread reads in one transaction. */
  private static final int CHUNK = 8192;

  /** Past this many origins, reading everything again is no slower. */
  private static final int MAX_ORIGINS = 1_000_000;

  final List<String> times;
  final List<String> features;
  private final Call call;

  EntityReader(Call call, EventSource source) {
    super(call.tx(), source);
    this.call = call;
    times = source.timeProperties();
    features = source.eventFeatures();
  }

  /** The entities, in the caller's transaction. */
  abstract Stream<E> entities();

  abstract Optional<E> find(Transaction in, long id);

  /** Passes on an entity's events: none if it is of another kind, or has just been deleted. */
  abstract void read(Transaction in, E entity, Consumer<RawEvent> out);

  /** A Cypher pattern that binds `e` to the entities, given a way to quote names. */
  abstract String pattern(UnaryOperator<String> quote);

  /** Adds the origins that changes of relationships point to. */
  abstract void addOrigins(Changes changes, LongSet origins);

  /** Adds the origins of a node's events. */
  abstract void addOrigins(Node node, LongSet origins);

  @Override
  public Stream<RawEvent> events() {
    return entities().mapMulti((entity, out) -> read(tx, entity, out));
  }

  @Override
  public Stream<RawEvent> events(Prefetcher prefetcher) {
    if (prefetcher.count() == 0 || !call.seesEverything()) {
      return events();
    }
    // One element, so that the results can be pushed down the stream as they come.
    return Stream.of(prefetcher)
        .mapMulti(
            (threads, out) -> {
              try (Stream<E> all = entities()) {
                long[] ids = all.mapToLong(Nodes::id).toArray();
                threads.inOrder(
                    IntStream.range(0, (ids.length + CHUNK - 1) / CHUNK).boxed().toList(),
                    chunk ->
                        call.readApart(
                            apart ->
                                eventsOf(
                                        apart,
                                        Arrays.stream(
                                            ids,
                                            chunk * CHUNK,
                                            Math.min(ids.length, (chunk + 1) * CHUNK)))
                                    .toList()),
                    events -> events.forEach(out));
              }
            });
  }

  @Override
  public Stream<RawEvent> eventsOf(LongSet origins) {
    return eventsOf(tx, origins.longStream());
  }

  private Stream<RawEvent> eventsOf(Transaction in, LongStream ids) {
    return ids.mapToObj(id -> find(in, id))
        .flatMap(Optional::stream)
        .mapMulti((entity, out) -> read(in, entity, out));
  }

  /**
   * Through Cypher, which can use an index on the time. Text does not sort as its times do, nor do
   * all dates written as digits.
   */
  @Override
  public Stream<RawEvent> eventsSince(Object time) {
    String query =
        "MATCH "
            + pattern(Names::escape)
            + " WHERE e."
            + Names.escape(times.get(0))
            + " >= $since RETURN e";
    // Cypher would read a backslash in a name as the start of an escape.
    if (times.size() > 1
        || time instanceof String
        || time instanceof List
        || (time instanceof Number && !source.times().numbersSortByTime())
        || query.contains("\\")) {
      return events();
    }
    return tx.execute(query, Map.of("since", time)).<E>columnAs("e").stream()
        .mapMulti((entity, out) -> read(tx, entity, out));
  }

  @Override
  public Optional<LongSet> originsOf(Changes changes) {
    LongSet origins = new LongOpenHashSet();
    addOrigins(changes, origins);
    for (long id : changes.regrouped.toLongArray()) {
      call.checkRunning();
      Nodes.find(tx, id).ifPresent(node -> addOrigins(node, origins));
      if (origins.size() > MAX_ORIGINS) {
        return Optional.empty();
      }
    }
    return Optional.of(origins);
  }

  @Override
  public List<String> featureNames() {
    return features;
  }

  @Override
  public void checkNames(boolean inUse) {
    try {
      Names.requireAnyProperty(tx, times);
    } catch (UserError unknown) {
      throw new UserError(unknown.getMessage() + new MissingTimes(call, source, this).advice());
    }
    Names.requireProperties(tx, features);
    super.checkNames(inUse);
  }

  final String timeExpression(String variable) {
    String all =
        times.stream()
            .map(name -> variable + "." + Names.quote(name))
            .collect(Collectors.joining(", "));
    return times.size() == 1 ? all : "coalesce(" + all + ")";
  }
}
