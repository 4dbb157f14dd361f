package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import org.neo4j.logging.Log;
import tawrmac.model.config.Config;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.Devices;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.limits.Workers;
import tawrmac.procedures.serving.ModelCache;
import tawrmac.procedures.serving.OpenModel;

/** What one call's job is handed. A job passes on to the layers below only what each needs. */
public record Services(
    Call call,
    ModelCatalog catalog,
    ModelCache cache,
    Workers workers,
    JobBoard board,
    Devices devices,
    MemoryLimits limits,
    Log log) {
  /** The model with every commit so far. The caller must close it. */
  OpenModel open(String modelName, OpenModel.Request request) {
    return cache.open(call, limits, modelName, request, devices.resolve(request.config()));
  }

  /** The same for a call at {@code asOf} that names these nodes. */
  OpenModel open(String modelName, Config config, LongArrayList nodes) {
    return open(modelName, new OpenModel.Request(config, nodes, OpenModel.Use.PAIRS));
  }

  JobBoard.Job start(String procedure, String modelName, Config config) {
    return board.start(call, "tawrmac." + procedure, modelName, config);
  }
}
