package tawrmac.model.tensor;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.fornwall.jelf.ElfException;
import net.fornwall.jelf.ElfFile;
import net.fornwall.jelf.ElfSymbol;
import tawrmac.model.UserError;

/** An installed libtorch, to load in place of the bundled one. */
record Libtorch(Path folder) {
  /** The version that this jar's DJL bridge was compiled against. */
  static final String VERSION = Bundle.property("/pytorch-engine.properties", "pytorch_version");

  /** A C++ name in one of PyTorch's namespaces. */
  private static final Pattern TORCH_SYMBOL = Pattern.compile("_Z(T[VI])?NK?(2at|3c10|5torch).*");

  /** The given folder, or the lib folder of an unpacked archive. */
  static Libtorch at(Path given) {
    return Stream.of(given, given.resolve("lib"), given.resolve("libtorch/lib"))
        .map(Libtorch::new)
        .filter(libtorch -> libtorch.has("torch"))
        .findFirst()
        .orElseThrow(
            () ->
                UserError.of(
                    "server.tawrmac.libtorch_path is %s, which holds no %s. Point it at an unpacked"
                        + " libtorch %s, or unset it.",
                    given, System.mapLibraryName("torch"), VERSION));
  }

  boolean isCuda() {
    return has("torch_cuda");
  }

  /** DJL's name for the bridge that goes with this build. */
  String flavor() {
    return isCuda() ? Bundle.property("/tawrmac-model.properties", "cudaFlavor") : "cpu";
  }

  /** Reads files only, as a missing symbol would end the database once anything is loaded. */
  void checkVersion() {
    try {
      Path stated = folder.resolveSibling("build-version");
      if (Files.isRegularFile(stated)) {
        String version = Files.readString(stated).strip();
        if (!version.equals(VERSION) && !version.startsWith(VERSION + "+")) {
          throw wrong("is libtorch " + version);
        }
      }
      if (System.getProperty("os.name").equals("Linux")) {
        missingSymbols().stream()
            .findFirst()
            .ifPresent(
                symbol -> {
                  throw wrong(
                      "is of another version, or has the pre-cxx11 ABI: it lacks " + symbol);
                });
      }
    } catch (IOException | ElfException e) {
      throw wrong("cannot be read (" + e + ")");
    }
  }

  private Set<String> missingSymbols() throws IOException {
    String bridge =
        "/jnilib/linux-"
            + System.getProperty("os.arch").replace("amd64", "x86_64")
            + "/"
            + flavor()
            + "/libdjl_torch.so";
    Set<String> missing = new TreeSet<>();
    try (InputStream in = Libtorch.class.getResourceAsStream(bridge)) {
      if (in == null) {
        throw wrong("is a " + flavor() + " build, for which this jar has no bridge");
      }
      for (ElfSymbol symbol :
          ElfFile.from(in.readAllBytes()).getDynamicSymbolTableSection().symbols) {
        if (symbol.st_shndx == 0
            && symbol.getBinding() == ElfSymbol.BINDING_GLOBAL
            && TORCH_SYMBOL.matcher(symbol.getName()).matches()) {
          missing.add(symbol.getName());
        }
      }
    }
    for (String library : List.of("c10", "torch_cpu", "c10_cuda", "torch_cuda")) {
      if (!missing.isEmpty() && has(library)) {
        try (FileChannel file = FileChannel.open(file(library))) {
          ElfFile elf =
              ElfFile.from(
                  file.map(
                      FileChannel.MapMode.READ_ONLY, 0, Math.min(file.size(), Integer.MAX_VALUE)));
          Stream.of(elf.getDynamicSymbolTableSection().symbols)
              .filter(symbol -> symbol.st_shndx != 0)
              .map(ElfSymbol::getName)
              .filter(Objects::nonNull)
              .forEach(missing::remove);
        }
      }
    }
    return missing;
  }

  private UserError wrong(String fault) {
    return UserError.of(
        "The libtorch in %s %s. This plugin jar needs libtorch %s. Point"
            + " server.tawrmac.libtorch_path at that, or unset it.",
        folder, fault, VERSION);
  }

  private boolean has(String library) {
    return Files.isRegularFile(file(library));
  }

  private Path file(String library) {
    return folder.resolve(System.mapLibraryName(library));
  }
}
