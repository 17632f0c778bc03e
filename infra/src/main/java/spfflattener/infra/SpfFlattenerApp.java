package spfflattener.infra;

import java.io.IOException;
import java.nio.file.Path;
import software.amazon.awscdk.App;
import spfflattener.config.ConfigException;

/** What {@code cdk} runs, from the root of the checkout. */
public final class SpfFlattenerApp {
  private SpfFlattenerApp() {}

  public static void main(String[] args) throws IOException {
    App app = new App();
    try {
      new SpfFlattenerStack(app, StackSettings.from(app.getNode()::tryGetContext, Path.of("")));
    } catch (ConfigException e) {
      e.problems().forEach(problem -> System.err.println("error: " + problem));
      System.exit(2);
    } catch (IllegalArgumentException e) {
      System.err.println("error: " + e.getMessage());
      System.exit(2);
    }
    app.synth();
  }
}
