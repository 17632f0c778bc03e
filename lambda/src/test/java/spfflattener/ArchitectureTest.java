package spfflattener;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses PROGRAM =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("spfflattener");

  private static String[] packages(String names) {
    return Stream.of(names.split(" ", -1))
        .map(name -> "spfflattener." + name)
        .toArray(String[]::new);
  }

  @ParameterizedTest
  @CsvSource({
    "text, text",
    "time, time",
    "json, json",
    "net, net",
    "aws, aws",
    "dns.., text net",
    "spf, text net dns",
    "flatten, net dns spf",
    "chain, text net dns spf flatten",
    "config, text json net dns spf",
    "storage, text time json aws net dns spf flatten chain report.mail",
    "provider.., text time json aws dns.. spf chain storage",
    "report.., text time json aws net dns spf flatten config",
    "run, text time json aws net dns.. spf flatten chain config storage provider.. report..",
    "survey, text json net dns spf flatten chain config report run",
    "receiver, text time net dns spf config",
    "handler, text time json aws dns config provider.cloudflare report run"
  })
  void packagesUseOnlyWhatLiesBeneathThem(String name, String allowed) {
    classes()
        .that()
        .resideInAnyPackage(packages(name))
        .should()
        .onlyDependOnClassesThat(
            com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage(
                    "spfflattener..")
                .or(
                    com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage(
                        packages(name + " " + allowed))))
        .check(PROGRAM);
  }

  @ParameterizedTest
  @CsvSource({
    "software.amazon.awssdk.., aws storage provider.route53 report.mail",
    "org.xbill.., dns.client",
    "com.fasterxml.., json storage handler provider.cloudflare",
    "jakarta.mail.., report.mail",
    "picocli.., cli",
    "com.amazonaws.., handler"
  })
  void librariesStayInsideTheirAdapters(String library, String adapters) {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(adapters))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(PROGRAM);
  }

  @Test
  void noStaticFieldIsReassigned() {
    fields().that().areStatic().should().beFinal().check(PROGRAM);
  }
}
