package tawrmac.procedures;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.neo4j.graphdb.Transaction;
import tawrmac.procedures.cypher.ProcedureKeys;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.serving.ModelCache;

class LayersTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("tawrmac.procedures");

  /** From the roof down. */
  private static final List<String> PACKAGES =
      List.of(
          "plugin", "cypher", "jobs", "serving", "write", "catalog", "sources", "changes", "values",
          "limits");

  @Test
  void eachLayerUsesOnlyThoseBelow() {
    String[] packages =
        PACKAGES.stream().map(name -> "tawrmac.procedures." + name).toArray(String[]::new);
    assertThat(CLASSES)
        .allMatch(
            type ->
                type.getSimpleName().equals("package-info")
                    || List.of(packages).contains(type.getPackageName()));
    for (int layer = 1; layer < packages.length; layer++) {
      noClasses()
          .that()
          .resideInAPackage(packages[layer])
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(Arrays.copyOf(packages, layer))
          .check(CLASSES);
    }
    slices().matching("tawrmac.procedures.(*)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void noProcedureClassUsesAnother() {
    for (Class<?> own : Database.PROCEDURES) {
      noClasses()
          .that()
          .doNotBelongToAnyOf(own, ProcedureKeys.class)
          .should()
          .dependOnClassesThat()
          .belongToAnyOf(own)
          .check(CLASSES);
    }
  }

  @Test
  void procedureClassesLeaveTheWorkToJobs() {
    noClasses()
        .that()
        .resideInAPackage("..cypher")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..inference", "..training", "..model.events")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Call.class, ModelCache.class, Transaction.class)
        .check(CLASSES);
  }

  @Test
  void noClassNameStandsTwice() {
    assertThat(
            new ClassFileImporter()
                    .withImportOption(new ImportOption.DoNotIncludeTests())
                    .importPackages("tawrmac")
                    .stream()
                    .map(JavaClass::getSimpleName)
                    .filter(name -> !name.isEmpty() && !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }
}
