package tawrmac.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tawrmac.launcher.Event;

class DataFolderTest {
  @TempDir Path folder;

  @Test
  void readsThePapersLayoutWithItsEdgeFeatures() throws IOException {
    Path set = Files.createDirectory(folder.resolve("UNvote"));
    Files.writeString(
        set.resolve("ml_UNvote.csv"), ",u,i,ts,label,idx\n0,1,2,0.0,0.0,1\n1,2,3,5.5,1.0,2\n");
    byte[] header =
        "{'descr': '<f8', 'fortran_order': False, 'shape': (3, 2), }\n"
            .getBytes(StandardCharsets.US_ASCII);
    ByteBuffer npy = ByteBuffer.allocate(10 + header.length + 48).order(ByteOrder.LITTLE_ENDIAN);
    npy.put("\u0093NUMPY\u0001\u0000".getBytes(StandardCharsets.ISO_8859_1))
        .putShort((short) header.length)
        .put(header);
    npy.asDoubleBuffer().put(new double[] {0, 0, 1, 2, 3, 4});
    Files.write(set.resolve("ml_UNvote.npy"), npy.array());

    DataFolder data = new DataFolder(folder, null, 1, null);
    assertThat(data.names(Published.SETS)).containsExactly("unvote");
    DataSet read = data.read("unvote");
    Event second = read.events().get(1);
    assertThat(
            List.of(
                second.source(),
                second.target(),
                DataSet.time(second),
                second.properties().get("label")))
        .isEqualTo(List.of("2", "3", 5.5, 1.0));
    assertThat((double[]) second.properties().get("features")).containsExactly(3, 4);
    assertThat(read.features()).containsExactly("features");
  }
}
