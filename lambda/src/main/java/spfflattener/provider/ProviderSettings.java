package spfflattener.provider;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Where the chains are published, as a config says it. */
public interface ProviderSettings {
  Provider open(Surroundings surroundings) throws IOException;

  /** The same in the Lambda, where the stack may give more ids of Route53 zones. */
  default ProviderSettings deployed(List<String> hostedZoneIds) {
    return this;
  }

  /** The local files that it needs. */
  default List<Path> files() {
    return List.of();
  }

  /** The stack's context value that names its secret, if it has one. */
  default Optional<String> secretContext() {
    return Optional.empty();
  }
}
