package tawrmac.model;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("tawrmac.model");

  @Test
  void theModelKnowsNeitherNeo4jNorTheNetwork() {
    // Bundle asks for the URL of its own jar.
    noClasses()
        .that()
        .doNotHaveSimpleName("Bundle")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.neo4j..", "java.net..")
        .check(CLASSES);
  }

  @Test
  void onlyTheTensorPackageKnowsDjl() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..tensor")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("ai.djl..")
        .check(CLASSES);
  }

  @Test
  void samplingUsesNoTensors() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..events",
            "..collaborative",
            "..features",
            "..retrieval",
            "..sampling",
            "..metrics",
            "..evaluation")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..tensor", "..network")
        .check(CLASSES);
  }

  @Test
  void noPackagesFormACycle() {
    slices().matching("tawrmac.(**)").should().beFreeOfCycles().check(CLASSES);
  }
}
