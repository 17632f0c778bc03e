package spfflattener.infra;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spfflattener.testing.Checkout;
import spfflattener.testing.Program;

class SynthIT {
  @Test
  void theRealCdkSynthesisesATemplateThatCfnLintAccepts(@TempDir Path folder) throws IOException {
    Program program =
        new Program(Checkout.ROOT, folder)
            .env("CDK_DISABLE_CLI_TELEMETRY", "true")
            .env("CDK_DISABLE_VERSION_CHECK", "true")
            .env("CDK_HOME", folder.toString());
    program.run("npm", "install", "--no-audit", "--no-fund").expect(0);
    program
        .run(
            "npx",
            "cdk",
            "synth",
            "--quiet",
            "--no-notices",
            "--no-lookups",
            "--output",
            folder + "/out",
            "-c",
            "stackName=Synthesised")
        .expect(0);
    Path template = folder.resolve("out/Synthesised.template.json");
    assertThat(Stacks.resource(Checkout.json(template), "Function").get("Runtime").asText())
        .isEqualTo("java25");
    try (Stream<Path> assets = Files.walk(folder.resolve("out"))) {
      assertThat(assets.filter(path -> path.endsWith("spfs.json")))
          .singleElement()
          .satisfies(
              it ->
                  assertThat(it).hasSameBinaryContentAs(Checkout.ROOT.resolve("config/spfs.json")));
    }
    program
        .run(
            Program.python("cfn-lint", "cfn-lint", "cfn-lint==1.58.0").toString(),
            template.toString())
        .expect(0);
  }
}
