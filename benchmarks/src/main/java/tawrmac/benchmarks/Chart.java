package tawrmac.benchmarks;

import java.util.List;

/**
 * Draws the transductive figures as a dot plot: a row for each cell, from the paper's figure to
 * ours.
 */
final class Chart {
  private static final int LEFT = 190;
  private static final int WIDTH = 520;
  private static final int ROW = 22;
  private static final int TOP = 56;
  private static final int LOWEST = 50;
  private static final String OURS = "#0072b2";
  private static final String PAPER = "#d55e00";
  private static final String BASELINE = "#999999";

  private Chart() {}

  static String svg(List<Accuracy.Result> results) {
    int bottom = TOP + Published.NEGATIVES.size() * (results.size() + 1) * ROW;
    StringBuilder svg = new StringBuilder();
    svg.append(
        Table.format(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\""
                + " font-family=\"sans-serif\" font-size=\"13\">%n<rect width=\"100%%\""
                + " height=\"100%%\" fill=\"white\"/>%n",
            LEFT + WIDTH + 30, bottom + 44));
    List<String> colours = List.of(OURS, PAPER, BASELINE);
    List<String> names = List.of("This plugin", "The paper", "Better baseline");
    for (int i = 0; i < names.size(); i++) {
      svg.append(dot(LEFT + 130.0 * i, 22, colours.get(i)))
          .append(text(LEFT + 130.0 * i + 10, 26, "start", names.get(i)));
    }
    for (int ap = LOWEST; ap <= 100; ap += 10) {
      svg.append(line(x(ap), TOP - ROW / 2, x(ap), bottom, "#e4e4e4"))
          .append(text(x(ap), bottom + 16, "middle", String.valueOf(ap)));
    }
    svg.append(
        text(
            LEFT + WIDTH / 2.0,
            bottom + 36,
            "middle",
            "Test average precision, transductive (a dot at 50 may be lower)"));
    int y = TOP;
    for (String negatives : Published.NEGATIVES) {
      svg.append(
          text(
              10,
              y + 4,
              "start",
              "<tspan font-weight=\"bold\">" + negatives + " negatives</tspan>"));
      for (Accuracy.Result result : results) {
        y += ROW;
        double ours = result.mean("model", "transductive", negatives);
        double paper = Published.ap(result.set(), "transductive", negatives);
        double baseline =
            Math.max(
                result.mean("edgeBank", "transductive", negatives),
                result.mean("recency", "transductive", negatives));
        svg.append(text(LEFT - 16, y + 4, "end", result.set().replaceAll("[<&]", "")))
            .append(dot(x(baseline), y, BASELINE));
        if (!Double.isNaN(paper)) {
          svg.append(line(x(paper), y, x(ours), y, ours >= paper ? OURS : PAPER))
              .append(dot(x(paper), y, PAPER));
        }
        svg.append(dot(x(ours), y, OURS));
      }
      y += ROW;
    }
    return svg.append("</svg>\n").toString();
  }

  private static double x(double ap) {
    return LEFT + WIDTH * Math.max(0, ap - LOWEST) / (100 - LOWEST);
  }

  private static String dot(double x, int y, String colour) {
    return Table.format("<circle cx=\"%.1f\" cy=\"%d\" r=\"5\" fill=\"%s\"/>%n", x, y, colour);
  }

  private static String line(double x1, int y1, double x2, int y2, String colour) {
    return Table.format(
        "<line x1=\"%.1f\" y1=\"%d\" x2=\"%.1f\" y2=\"%d\" stroke=\"%s\" stroke-width=\"1.5\"/>%n",
        x1, y1, x2, y2, colour);
  }

  private static String text(double x, int y, String anchor, String content) {
    return Table.format(
        "<text x=\"%.1f\" y=\"%d\" text-anchor=\"%s\">%s</text>%n", x, y, anchor, content);
  }
}
