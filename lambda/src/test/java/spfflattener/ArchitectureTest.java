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
import spfflattener.decision.DomainState;

class ArchitectureTest {
  private static final JavaClasses PROGRAM =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/test-quick-classes/"))
          .withImportOption(location -> !location.contains("-tests.jar"))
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
    "proxy, net",
    "aws, net proxy",
    "dns.., text net",
    "suffix, dns",
    "spf, text net dns",
    "flatten, net dns spf",
    "api, text net dns.. spf flatten",
    "chain, text net dns spf flatten",
    "budget, text net dns spf flatten chain",
    "rollout, net flatten spf chain budget",
    "anchor, text net dns spf flatten chain budget verify",
    "verify, text net dns spf flatten chain budget",
    "trust, text net dns spf flatten",
    "decision, text net dns spf flatten chain budget rollout anchor verify trust",
    "config, text time json net dns spf chain budget trust provider..",
    "observe, provider net dns spf flatten chain budget rollout anchor verify trust decision"
        + " config",
    "storage, text time json aws net dns spf flatten chain budget rollout anchor verify trust"
        + " decision",
    "provider.., text time json aws net proxy dns.. spf chain storage",
    "report, text json net dns spf flatten chain budget verify trust decision",
    "notify, text time json aws net proxy dns decision config storage report",
    "run, text time json aws dns.. chain trust decision config observe storage provider.. report"
        + " notify",
    "tree, net dns spf flatten",
    "mend, text net dns spf",
    "lint, text net dns suffix spf flatten observe report tree mend",
    "init, text json net dns spf flatten chain budget rollout anchor verify trust config observe"
        + " report lint",
    "explain, text net dns spf flatten chain observe report tree lint init",
    "dmarc, text json aws net dns storage",
    "usage, text json net dns suffix spf flatten chain budget rollout anchor verify trust decision"
        + " config observe report dmarc",
    "receiver, text time net dns spf config",
    "handler, text time json aws dns trust decision config provider provider.route53 report notify"
        + " run"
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
    "software.amazon.awssdk.., aws storage provider.route53 notify",
    "org.xbill.., dns.client provider.rfc2136",
    "com.fasterxml.., json storage init handler provider.cloudflare",
    "jakarta.mail.., notify dmarc",
    "crawlercommons.., suffix",
    "org.apache.commons.compress.., dmarc",
    "org.apache.poi.., dmarc",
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
  void onlyTheDecisionAndTheStoredFormatsMakeADomainsState() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages("decision storage"))
        .should()
        .callConstructorWhere(
            com.tngtech.archunit.base.DescribedPredicate.describe(
                "of DomainState", call -> call.getTargetOwner().isEquivalentTo(DomainState.class)))
        .check(PROGRAM);
  }

  @Test
  void noStaticFieldIsReassigned() {
    fields().that().areStatic().should().beFinal().check(PROGRAM);
  }
}
