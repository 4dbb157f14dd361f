package tawrmac.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tawrmac.launcher.Checkout;
import tawrmac.launcher.Commands;
import tawrmac.launcher.Problem;
import tawrmac.model.format.PretrainedModel;

/** benchmarks/run. Tables go to standard output as Markdown, and progress to standard error. */
@Command(
    name = "benchmarks/run",
    sortOptions = false,
    showDefaultValues = true,
    description = "Measures the plugin on a folder of data sets.")
public final class Benchmarks implements Callable<Integer> {
  @Parameters(
      index = "0",
      paramLabel = "BENCHMARK",
      description =
          "forecast, small, kinds, horizon, audience, aisles, baskets, sessions, anomalies, next,"
              + " last, tgb, accuracy, paper, ablation, embedding, classification, speed, cypher,"
              + " compare, device, live, load, writes, scale or memory; or pretrain, which makes"
              + " the pre-trained model and needs no data.")
  private String benchmark;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "DATA",
      description =
          "A folder of NAME.csv.gz or NAME.csv files (source,target,time), or of the paper's"
              + " ml_NAME.csv.")
  private @Nullable Path data;

  @Option(
      names = "--sets",
      split = ",",
      paramLabel = "NAME",
      description = "The data sets, in place of the benchmark's own choice.")
  private @Nullable List<String> sets;

  @Option(
      names = "--seeds",
      paramLabel = "N",
      description = "Seeds that forecast, small, anomalies and accuracy average over.")
  private int seeds = 3;

  @Option(
      names = {"--cutoff", "--mark"},
      paramLabel = "SHARE",
      description =
          "The first of the three cutoffs at which forecasts are made, and the last that the model"
              + " sees. Up to 0.7 all stay clear of the test events.")
  private double cutoff = 0.85;

  @Option(names = "--exact", description = "Also forecasts with candidates: 'all', which is slow.")
  private boolean exact;

  @Option(
      names = "--tuning",
      description =
          "For last: predicts each shopper's last product but one, and so stays clear of the test.")
  private boolean tuning;

  @Option(
      names = "--gpu",
      description = "Runs device with the CUDA build even where no NVIDIA driver is found.")
  private boolean gpu;

  @Option(
      names = "--events",
      paramLabel = "N",
      description =
          "Most test events to rank. By default 1000 for next, 10000 for sessions, and all for tgb."
              + " For live and scale, the events to generate; scale also runs a quarter as many.")
  private @Nullable Integer events;

  @Option(names = "--seconds", paramLabel = "N", description = "How long load measures each row.")
  private double seconds = 10;

  @Option(
      names = "--jar",
      paramLabel = "FILE",
      description =
          "Measures this plugin jar in place of the checkout's. Not for speed and memory.")
  private @Nullable Path jar;

  @Option(
      names = "--against",
      paramLabel = "FILE",
      description = "The other plugin jar for compare.")
  private @Nullable Path against;

  @Option(
      names = "--epochs",
      paramLabel = "N",
      description = "Most epochs for paper and ablation. By default, the preset's.")
  private @Nullable Integer epochs;

  @Option(
      names = "--jobs",
      paramLabel = "N",
      description = "Data sets to run side by side, with one tensor thread each.")
  private int jobs = 1;

  @Option(
      names = "--chart",
      paramLabel = "FILE",
      description = "Draws the forecast or accuracy table into this SVG file.")
  private @Nullable Path chart;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "For pretrain: the seed of the graphs and the weights.")
  private long seed = 1;

  @Option(
      names = "--graphs",
      paramLabel = "N",
      description = "For pretrain: how many graphs are generated.")
  private int graphs = Pretraining.GRAPHS;

  @Option(
      names = "--encoders",
      description = "For pretrain: the paper's three components learn too.")
  private boolean encoders;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  public static void main(String[] arguments) {
    Commands.exitWith(new Benchmarks(), arguments);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (benchmark.equals("pretrain")) {
      if (graphs < 1) {
        throw new Problem("--graphs is " + graphs + ". Give 1 or more.");
      }
      Path file =
          Checkout.root().resolve("model/src/main/resources").resolve(PretrainedModel.RESOURCE);
      Files.write(file, Pretraining.run(seed, graphs, encoders));
      System.out.println("Wrote " + file + ". The next build puts it into the jar.");
      return 0;
    }
    if (data == null) {
      throw new Problem("Name the folder of data sets: benchmarks/run " + benchmark + " DATA.");
    }
    DataFolder folder = new DataFolder(data, sets, jobs, jar);
    for (Path given : Arrays.asList(jar, against)) {
      if (given != null && !Files.isRegularFile(given)) {
        throw new Problem(given + " is not a file. Name a plugin jar.");
      }
    }
    List<Table> tables =
        switch (benchmark) {
          case "accuracy" -> Accuracy.run(folder, seeds, chart);
          case "paper" -> List.of(Variants.paper(folder, epochs));
          case "ablation" -> List.of(Variants.ablation(folder, cutoff, epochs));
          case "forecast" -> TopTenRecall.run(folder, cutoff, seeds, exact, chart);
          case "small" -> List.of(SmallGraphs.run(folder, cutoff, seeds));
          case "next" ->
              List.of(NextEvents.amongAllTargets(folder, events == null ? 1000 : events));
          case "tgb" ->
              List.of(NextEvents.tgb(folder, events == null ? Integer.MAX_VALUE : events));
          case "compare" -> {
            if (against == null) {
              throw new Problem("Name the jar to compare with: --against FILE.");
            }
            yield List.of(Comparison.run(folder, against));
          }
          case "cypher" -> List.of(PlainCypher.run(folder, cutoff));
          case "baskets" -> OrderBaskets.run(folder, cutoff);
          case "sessions" -> List.of(SessionBaskets.run(folder, events == null ? 10_000 : events));
          case "anomalies" -> StrangeEvents.run(folder, cutoff, seeds);
          case "last" -> LastPurchase.run(folder, tuning ? 2 : 1);
          case "device" -> List.of(DeviceSpeed.run(folder, gpu));
          case "embedding" -> Embeddings.run(folder, cutoff);
          case "classification" -> List.of(Variants.classification(folder));
          case "speed" -> List.of(Speed.run(folder));
          case "live" ->
              List.of(Live.edits(folder, events == null ? 5_000_000 : events), Live.orders(folder));
          case "load" -> List.of(Load.run(folder, seconds));
          case "writes" -> List.of(Writes.run(folder));
          case "kinds" -> List.of(UseCases.kinds(folder, cutoff));
          case "horizon" -> List.of(Horizon.run(folder, cutoff));
          case "audience" -> List.of(Horizon.audience(folder));
          case "aisles" -> List.of(UseCases.aisles());
          case "scale" ->
              List.of(
                  Scale.run(
                      folder.jar(),
                      events == null ? List.of(500_000, 5_000_000) : List.of(events / 4, events)));
          case "memory" -> MemoryUse.run(folder);
          default -> throw new Problem("There is no benchmark '" + benchmark + "'. See --help.");
        };
    tables.forEach(System.out::println);
    return 0;
  }
}
