package tawrmac.procedures.cypher;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import tawrmac.model.config.Spelling;

/** Which procedure takes which keys, for the reference page and for errors. */
public final class ProcedureKeys {
  /** By the procedure's name, less its prefix. */
  public static final Map<String, Signatures.Signature> SIGNATURES =
      Map.ofEntries(
          Map.entry("train", TrainProcedures.TRAIN),
          Map.entry("train.estimate", TrainProcedures.TRAIN),
          Map.entry("evaluate", EvaluateProcedures.EVALUATE),
          Map.entry("backtest", EvaluateProcedures.BACKTEST),
          Map.entry("score.stream", ScoreProcedures.STREAM),
          Map.entry("predict.stream", PredictProcedures.STREAM),
          Map.entry("predict.write", PredictProcedures.WRITE),
          Map.entry("recommend.stream", RecommendProcedures.STREAM),
          Map.entry("anomaly.stream", AnomalyProcedures.STREAM),
          Map.entry("activity.stream", ActivityProcedures.STREAM),
          Map.entry("activity.write", ActivityProcedures.WRITE),
          Map.entry("explain", ExplainProcedures.EXPLAIN),
          Map.entry("embed.stream", EmbedProcedures.STREAM),
          Map.entry("embed.write", EmbedProcedures.WRITE),
          Map.entry("embed.mutate", EmbedProcedures.MUTATE),
          Map.entry("classify.train", ClassifyProcedures.TRAIN),
          Map.entry("classify.stream", ClassifyProcedures.STREAM),
          Map.entry("classify.write", ClassifyProcedures.WRITE),
          Map.entry("walks.stream", SamplingProcedures.WALKS),
          Map.entry("cooccurrence.stream", SamplingProcedures.COOCCURRENCE),
          Map.entry("model.import", ModelProcedures.IMPORT),
          Map.entry("sysInfo", SystemProcedures.SYS_INFO));

  private ProcedureKeys() {}

  /** The sentences that follow the error for a key that a signature lacks. */
  static String adviceOnUnknown(String name, Signatures.Signature own) {
    List<String> all =
        SIGNATURES.values().stream().flatMap(other -> other.names().stream()).distinct().toList();
    String foreign =
        Spelling.nearest(name, all)
            .filter(
                key -> own.names().stream().noneMatch(mine -> singular(mine).equals(singular(key))))
            .orElse(null);
    if (foreign != null) {
      return " `%s` is a key of %s, but not of this procedure. Give it there, or leave it out."
          .formatted(foreign, proceduresWith(foreign));
    }
    String suggestion = Spelling.suggest(name, own.names());
    return suggestion.isEmpty()
        ? " Leave it out; the reference lists each procedure's keys."
        : suggestion;
  }

  /** A key that differs from one of the procedure's own by a plural s is taken for a slip. */
  private static String singular(String key) {
    return key.replaceFirst("s$", "");
  }

  private static String proceduresWith(String key) {
    return SIGNATURES.entrySet().stream()
        .filter(procedure -> procedure.getValue().names().contains(key))
        .map(procedure -> "tawrmac." + procedure.getKey())
        .sorted()
        .collect(Collectors.joining(", "));
  }
}
