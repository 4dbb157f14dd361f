package tawrmac.model.tensor;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import tawrmac.model.ChildJvm;

/** A full heap must fail the Java code that needs more of it, and never the process. */
class FullHeapTest {
  @Test
  void aDownloadOnAFullHeapFailsAndTheNextOneWorks() throws Exception {
    assertThat(ChildJvm.run(List.of("-Xmx64m", "-XX:+UseSerialGC"), Downloads.class))
        .endsWith("refused, then 2.0");
  }

  /** Fills the heap a little further before each download, until one fails. */
  static final class Downloads {
    public static void main(String[] arguments) {
      List<byte[]> ballast = new ArrayList<>();
      try (Backend backend = new Backend("cpu");
          Scope scope = backend.scope()) {
        Tensor large = scope.full(2, 1000, 1000);
        try {
          while (backend.read(large::toArray)[0] == 2) {
            ballast.add(new byte[1 << 20]);
          }
        } catch (OutOfMemoryError expected) {
          String outcome = ballast.isEmpty() ? "never worked" : "refused";
          ballast.clear();
          System.out.println(outcome + ", then " + backend.read(large::toArray)[0]);
        }
      }
    }
  }

  @Test
  void nothingCallsTheNativeFunctionsThatCreateJavaArrays() {
    Set<String> unsafe =
        Set.of(
            "getShape", "getDevice", "getByteBuffer", "getGradient", "size", "split", "toDevice");
    noClasses()
        .should()
        .callMethodWhere(
            DescribedPredicate.describe(
                "asks PyTorch for a Java array",
                (JavaMethodCall call) ->
                    call.getTargetOwner().getName().matches(".*(NDArray|JniUtils)")
                        && (call.getName().matches("to\\w*(Array|Buffer)")
                            || unsafe.contains(call.getName()))
                        && !call.getTarget().getFullName().contains("JniUtils.getGradient")))
        .check(
            new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("tawrmac.model.tensor"));
  }
}
