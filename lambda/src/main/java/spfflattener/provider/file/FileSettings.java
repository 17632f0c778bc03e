package spfflattener.provider.file;

import java.nio.file.Path;
import java.util.List;
import spfflattener.provider.Provider;
import spfflattener.provider.ProviderSettings;
import spfflattener.provider.ProviderType;
import spfflattener.provider.Surroundings;

/** The zone fragment to write. */
public record FileSettings(Path path) implements ProviderSettings {
  public static final ProviderType TYPE =
      new ProviderType(
          "file:PATH", List.of(), (path, options) -> new FileSettings(options.path(path)));

  @Override
  public Provider open(Surroundings surroundings) {
    return new FileProvider(path, surroundings.timing());
  }

  @Override
  public List<Path> files() {
    return List.of(path);
  }
}
