package tawrmac.procedures.plugin;

import org.neo4j.configuration.Config;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.internal.kernel.api.exceptions.ProcedureException;
import org.neo4j.kernel.api.procedure.Context;
import org.neo4j.logging.Log;
import tawrmac.model.tensor.TensorEngine;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.jobs.Services;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.Devices;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.limits.Leases;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.limits.RightsChanges;
import tawrmac.procedures.limits.Workers;
import tawrmac.procedures.serving.ModelCache;

/** One server's share of the plugin. Nothing here is static, so servers in one JVM stay apart. */
final class Plugin implements AutoCloseable {
  private final DatabaseManagementService databases;
  private final Log log;
  private final Workers workers;
  private final JobBoard board;
  private final Devices devices;
  private final long nativeLimit;
  private final Leases leases = MemoryLimits.newLeases();
  private final RightsChanges rights;
  private final ModelCache cache;

  Plugin(Config config, DatabaseManagementService databases, Log log) {
    this.databases = databases;
    this.log = log;
    String libtorch = config.get(PluginSettings.LIBTORCH_PATH);
    TensorEngine.configure(
        config.get(PluginSettings.NATIVE_DIRECTORY),
        libtorch.isBlank() ? null : config.get(GraphDatabaseSettings.neo4j_home).resolve(libtorch));
    workers =
        new Workers(
            config.get(PluginSettings.TENSOR_THREADS),
            config.get(PluginSettings.PREDICTION_THREADS));
    board = new JobBoard(log);
    devices = new Devices(log);
    nativeLimit = MemoryLimits.nativeLimit(config.get(PluginSettings.MAX_NATIVE_MEMORY));
    rights = new RightsChanges(databases);
    cache = new ModelCache(databases, workers, leases, config.get(PluginSettings.CACHE_SIZE), log);
  }

  void start() {
    databases.registerDatabaseEventListener(cache);
  }

  Services servicesFor(Context context) throws ProcedureException {
    Call call = new Call(context, rights);
    MemoryLimits limits =
        new MemoryLimits(
            nativeLimit, TensorEngine::deviceMemory, leases, cache, call::checkRunning);
    return new Services(call, new ModelCatalog(call), cache, workers, board, devices, limits, log);
  }

  @Override
  public void close() {
    workers.close();
    cache.close();
  }
}
