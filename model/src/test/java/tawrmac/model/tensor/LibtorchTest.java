package tawrmac.model.tensor;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class LibtorchTest {
  @TempDir Path archive;

  /** The bundled libraries, laid out as the official archive is. */
  @BeforeEach
  void unpack() throws IOException {
    Path lib = Files.createDirectory(archive.resolve("lib"));
    for (String name : List.of("libtorch.so", "libtorch_cpu.so", "libc10.so")) {
      Files.createSymbolicLink(lib.resolve(name), Path.of(TensorEngine.libraryPath(), name));
    }
  }

  @Test
  void theStatedVersionMustBeOurs() throws IOException {
    Files.writeString(archive.resolve("build-version"), Libtorch.VERSION + "+cpu\n");
    Libtorch.at(archive).checkVersion();
    Files.writeString(archive.resolve("build-version"), "2.1.0+cu121\n");
    assertThatThrownBy(Libtorch.at(archive.resolve("lib"))::checkVersion)
        .hasMessageContainingAll("is libtorch 2.1.0+cu121", "needs libtorch " + Libtorch.VERSION);
  }

  @Test
  void withoutAStatedVersionTheSymbolsDecide() throws IOException {
    Libtorch.at(archive).checkVersion();
    Files.delete(archive.resolve("lib/libc10.so"));
    assertThatThrownBy(Libtorch.at(archive)::checkVersion).hasMessageContaining("it lacks _Z");
    Files.writeString(archive.resolve("lib/libc10.so"), "This is not a library at all.");
    assertThatThrownBy(Libtorch.at(archive)::checkVersion).hasMessageContaining("cannot be read");
  }
}
