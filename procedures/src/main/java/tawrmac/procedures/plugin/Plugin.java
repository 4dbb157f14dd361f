package tawrmac.procedures.plugin;

import java.util.Objects;
import org.neo4j.configuration.Config;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.logging.Log;
import tawrmac.model.tensor.TensorEngine;
import tawrmac.procedures.limits.Devices;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.limits.Workers;
import tawrmac.procedures.serving.ModelCache;

/** One server's share of the plugin. Nothing here is static, so servers in one JVM stay apart. */
public final class Plugin implements AutoCloseable {
  private final DatabaseManagementService databases;
  private final Log log;
  private final Workers workers;
  private final JobBoard jobs = new JobBoard();
  private final ModelCache cache;
  private final MemoryLimits limits;
  private final Devices devices;

  Plugin(Config config, DatabaseManagementService databases, Log log) {
    this.databases = databases;
    this.log = log;
    devices = new Devices(log);
    String libtorch = config.get(PluginSettings.LIBTORCH_PATH);
    TensorEngine.configure(
        config.get(PluginSettings.NATIVE_DIRECTORY),
        libtorch.isBlank() ? null : config.get(GraphDatabaseSettings.neo4j_home).resolve(libtorch));
    workers =
        new Workers(
            config.get(PluginSettings.TENSOR_THREADS),
            config.get(PluginSettings.PREDICTION_THREADS));
    long cacheSize = config.get(PluginSettings.CACHE_SIZE);
    cache =
        new ModelCache(
            databases, cacheSize > 0 ? cacheSize : Runtime.getRuntime().maxMemory() / 4, log);
    limits =
        new MemoryLimits(
            config.get(PluginSettings.MAX_NATIVE_MEMORY), TensorEngine::deviceMemory, cache);
  }

  public static String version() {
    return Objects.requireNonNullElse(
        Plugin.class.getPackage().getImplementationVersion(), "unpackaged");
  }

  /** Carries no user's rights: use it only to learn that something changed. */
  public DatabaseManagementService databases() {
    return databases;
  }

  public Log log() {
    return log;
  }

  public Workers workers() {
    return workers;
  }

  public Devices devices() {
    return devices;
  }

  public JobBoard jobs() {
    return jobs;
  }

  public ModelCache cache() {
    return cache;
  }

  public MemoryLimits limits() {
    return limits;
  }

  @Override
  public void close() {
    workers.close();
    cache.close();
  }
}
