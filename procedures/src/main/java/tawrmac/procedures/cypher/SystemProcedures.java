package tawrmac.procedures.cypher;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import tawrmac.procedures.jobs.Services;
import tawrmac.procedures.jobs.Status;

/** tawrmac.sysInfo and tawrmac.listProgress. */
public class SystemProcedures {

  public static final Signatures.Signature SYS_INFO =
      new Signatures.Signature(List.of(Status.MEASURE), List.of());

  @Context public Services services;

  @NotThreadSafe
  @Procedure(name = "tawrmac.sysInfo", mode = Mode.READ)
  @Description("Shows versions, devices, threads and the use of the cache.")
  public Stream<Status.Fact> sysInfo(
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    return new Status(services).facts(SYS_INFO.parse(configuration));
  }

  @NotThreadSafe
  @Procedure(name = "tawrmac.listProgress", mode = Mode.READ)
  @Description(
      "Lists the caller's running and waiting trainings, evaluations and writes in this database.")
  public Stream<Status.Running> listProgress() {
    return new Status(services).running();
  }
}
