package tawrmac.procedures.plugin;

import static org.neo4j.configuration.SettingConstraints.min;
import static org.neo4j.configuration.SettingConstraints.range;
import static org.neo4j.configuration.SettingValueParsers.BYTES;
import static org.neo4j.configuration.SettingValueParsers.INT;
import static org.neo4j.configuration.SettingValueParsers.PATH;
import static org.neo4j.configuration.SettingValueParsers.STRING;

import java.nio.file.Path;
import org.neo4j.configuration.Description;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.configuration.SettingImpl;
import org.neo4j.configuration.SettingsDeclaration;
import org.neo4j.graphdb.config.Setting;

/** The plugin's settings in neo4j.conf. None is needed. */
public final class PluginSettings implements SettingsDeclaration {
  @Description(
      "Threads that one tensor operation may use in training. 0 chooses from the model's size and"
          + " the cores.")
  public static final Setting<Integer> TENSOR_THREADS =
      SettingImpl.newBuilder("server.tawrmac.tensor_threads", INT, 0)
          .addConstraint(range(0, 1024))
          .build();

  @Description(
      "Threads that serve predictions, each running one tensor operation at a time. 0 is one per"
          + " core.")
  public static final Setting<Integer> PREDICTION_THREADS =
      SettingImpl.newBuilder("server.tawrmac.prediction_threads", INT, 0)
          .addConstraint(range(0, 1024))
          .build();

  @Description(
      "Memory for cached event logs and node memory. 0 is a quarter of the heap's limit, or what"
          + " the model last used needs.")
  public static final Setting<Long> CACHE_SIZE =
      SettingImpl.newBuilder("server.tawrmac.cache_size", BYTES, 0L).addConstraint(min(0L)).build();

  @Description(
      "Most memory outside the heap that one training or loaded model may need on the CPU. 0 is"
          + " half of what the heap leaves of the machine's.")
  public static final Setting<Long> MAX_NATIVE_MEMORY =
      SettingImpl.newBuilder("server.tawrmac.max_native_memory", BYTES, 0L)
          .addConstraint(min(0L))
          .build();

  @Description("Where the bundled PyTorch, about 450 MB, is unpacked. Relative to the data folder.")
  public static final Setting<Path> NATIVE_DIRECTORY =
      SettingImpl.newBuilder("server.tawrmac.native_directory", PATH, Path.of("tawrmac-native"))
          .setDependency(GraphDatabaseSettings.data_directory)
          .immutable()
          .build();

  @Description(
      "An unpacked libtorch, or its lib folder, to load in place of the plugin's own: 2.7.1 for the"
          + " CPU or CUDA 12.8, or with the GPU jar 2.5.1 for the CPU or CUDA 12.4.")
  public static final Setting<String> LIBTORCH_PATH =
      // Text, because a path setting without a value would default to Neo4j's home.
      SettingImpl.newBuilder("server.tawrmac.libtorch_path", STRING, "").immutable().build();
}
