package tawrmac.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tawrmac.launcher.Commands;
import tawrmac.launcher.Problem;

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
          "accuracy, paper, ablation, forecast, embedding, classification, speed, scale or memory.")
  private String benchmark;

  @Parameters(
      index = "1",
      paramLabel = "DATA",
      description =
          "A folder of NAME.csv.gz or NAME.csv files (source,target,time), or of the paper's"
              + " ml_NAME.csv.")
  private Path data;

  @Option(
      names = "--sets",
      split = ",",
      paramLabel = "NAME",
      description = "The data sets, in place of the benchmark's own choice.")
  private @Nullable List<String> sets;

  @Option(
      names = "--seeds",
      paramLabel = "N",
      description = "Seeds that the accuracy table averages over.")
  private int seeds = 3;

  @Option(
      names = "--mark",
      paramLabel = "SHARE",
      description = "Where forecasts are made. Up to 0.8 they stay clear of the test events.")
  private double mark = 0.85;

  @Option(names = "--epochs", paramLabel = "N", description = "Most epochs for the paper's preset.")
  private int epochs = 100;

  @Option(
      names = "--jobs",
      paramLabel = "N",
      description = "Data sets to run side by side, with one tensor thread each.")
  private int jobs = 1;

  @Option(
      names = "--chart",
      paramLabel = "FILE",
      description = "Draws the accuracy table into this SVG file.")
  private @Nullable Path chart;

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
    DataFolder folder = new DataFolder(data, sets, jobs);
    List<Table> tables =
        switch (benchmark) {
          case "accuracy" -> Accuracy.run(folder, seeds, chart);
          case "paper" -> List.of(Variants.paper(folder, epochs));
          case "ablation" -> List.of(Variants.ablation(folder));
          case "forecast" -> List.of(Forecasts.run(folder, mark));
          case "embedding" -> Embeddings.run(folder, mark);
          case "classification" -> List.of(Variants.classification(folder));
          case "speed" -> List.of(Speed.run(folder));
          case "scale" -> List.of(Scale.run());
          case "memory" -> Memory.run(folder);
          default -> throw new Problem("There is no benchmark '" + benchmark + "'. See --help.");
        };
    tables.forEach(System.out::println);
    return 0;
  }
}
