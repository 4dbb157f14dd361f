package tawrmac.procedures.write;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import tawrmac.model.UserError;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.events.EventKeys;
import tawrmac.procedures.events.EventSource;
import tawrmac.procedures.runtime.Call;

/** Refuses writes that would change what a model reads. */
public final class WriteGuard {
  private final List<EventSource> sources = new ArrayList<>();
  private final Set<String> labelProperties = new HashSet<>();

  /** Protects this call's event source and those of all stored models. */
  public WriteGuard(Call call, EventSource own) {
    sources.add(own);
    ModelCatalog catalog = new ModelCatalog(call);
    for (String name : catalog.names()) {
      catalog
          .readIfSound(name)
          .ifPresent(
              model -> {
                sources.add(model.source());
                labelProperties.add(
                    String.valueOf(model.options().getOrDefault("targetProperty", "")));
              });
    }
  }

  public void checkType(String type) {
    if (sources.stream()
        .anyMatch(source -> source.types().contains(type) || mentions(source, ":|", type))) {
      throw UserError.of(
          "`%s` is an event type of a model, so predictions written as it would count as events."
              + " Choose another `writeRelationshipType`.",
          type);
    }
  }

  public void checkProperty(String property) {
    for (EventSource source : sources) {
      if (source.nodeProperties().contains(property)
          || property.equals(source.config().find(EventKeys.NODE_KEY))
          || labelProperties.contains(property)
          || mentions(source, ".{,", property)) {
        throw UserError.of(
            "`%s` is a key, feature or label that a model reads, and would be overwritten. Choose"
                + " another property to write.",
            property);
      }
    }
  }

  /** Whether a query has the name, plain or quoted, after one of the given characters. */
  private static boolean mentions(EventSource source, String leaders, String name) {
    Pattern use =
        Pattern.compile(
            "["
                + leaders
                + "]\\s*("
                + Pattern.quote(name)
                + "(?!\\w)|"
                + Pattern.quote("`" + name.replace("`", "``") + "`")
                + ")",
            Pattern.UNICODE_CHARACTER_CLASS);
    return source.queries().stream().anyMatch(query -> use.matcher(query).find());
  }
}
