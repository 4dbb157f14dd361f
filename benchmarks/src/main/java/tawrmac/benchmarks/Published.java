package tawrmac.benchmarks;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The paper's test AP for TAWRMAC, from its transductive and inductive tables. */
final class Published {
  static final List<String> NEGATIVES = List.of("random", "historical", "inductive");
  static final List<String> SETTINGS = List.of("transductive", "inductive");

  /** The paper's twelve data sets, as its files are named. */
  static final List<String> SETS =
      List.of(
          "uci",
          "enron",
          "wikipedia",
          "uslegis",
          "canparl",
          "reddit",
          "mooc",
          "lastfm",
          "flights",
          "untrade",
          "unvote",
          "contacts");

  /** For each setting in turn, the figures for each kind of negatives. */
  private static final Map<String, double[]> AP =
      Map.of(
          "uci", new double[] {96.40, 88.29, 81.46, 95.08, 83.48, 82.85},
          "enron", new double[] {92.74, 80.23, 78.58, 89.45, 77.25, 77.28},
          "wikipedia", new double[] {99.29, 90.16, 89.55, 98.93, 84.37, 86.12},
          "uslegis", new double[] {73.89, 91.17, 84.02, 59.28, 58.41, 58.87},
          "canparl", new double[] {76.42, 76.60, 69.87, 55.90, 57.76, 58.32});

  private Published() {}

  /** NaN for a set that is not listed here. */
  static double ap(String set, String setting, String negatives) {
    double[] figures = AP.get(set.toLowerCase(Locale.ROOT));
    return figures == null
        ? Double.NaN
        : figures[SETTINGS.indexOf(setting) * NEGATIVES.size() + NEGATIVES.indexOf(negatives)];
  }
}
