package tawrmac.procedures.cypher;

import java.util.Map;
import java.util.stream.Stream;
import tawrmac.procedures.jobs.Fitted;

/** The result of a training. */
public record Trained(
    String modelName,
    Map<String, Object> modelInfo,
    Map<String, Object> configuration,
    long trainMillis) {
  static Stream<Trained> of(String modelName, Fitted fitted, Signatures.Signature signature) {
    return Stream.of(
        new Trained(
            modelName, fitted.info(), fitted.config().toMap(signature.keys()), fitted.millis()));
  }
}
