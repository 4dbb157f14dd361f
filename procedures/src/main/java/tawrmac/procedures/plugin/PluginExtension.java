package tawrmac.procedures.plugin;

import org.neo4j.configuration.Config;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.kernel.api.procedure.GlobalProcedures;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;
import org.neo4j.logging.internal.LogService;
import tawrmac.procedures.jobs.Services;

/**
 * Starts and stops the plugin with the server. It loads no native code, so a server starts whether
 * or not PyTorch can run there.
 */
public final class PluginExtension extends ExtensionFactory<PluginExtension.Dependencies> {

  /** What Neo4j supplies. */
  public interface Dependencies {
    Config config();

    GlobalProcedures procedures();

    DatabaseManagementService databases();

    LogService logs();
  }

  public PluginExtension() {
    super(ExtensionType.GLOBAL, "tawrmac");
  }

  @Override
  public Lifecycle newInstance(ExtensionContext context, Dependencies dependencies) {
    Plugin plugin =
        new Plugin(
            dependencies.config(),
            dependencies.databases(),
            dependencies.logs().getUserLog(Plugin.class));
    return new LifecycleAdapter() {
      @Override
      public void init() {
        // Registered as safe, so that the procedures need no `unrestricted` setting.
        dependencies.procedures().registerComponent(Services.class, plugin::servicesFor, true);
        plugin.start();
      }

      @Override
      public void shutdown() {
        plugin.close();
      }
    };
  }
}
