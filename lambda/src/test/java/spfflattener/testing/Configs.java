package spfflattener.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import spfflattener.config.Config;
import spfflattener.config.ConfigException;
import spfflattener.config.ConfigReader;
import spfflattener.config.ConfigSource;

/** Configs from their text. */
public final class Configs {
  private Configs() {}

  public static Config config(String json) throws ConfigException {
    return config(json, "spfs.json");
  }

  public static Config config(String json, String location) throws ConfigException {
    return ConfigReader.read(
        ConfigReader.parse(json.getBytes(UTF_8), "spfs.json"),
        ConfigSource.of("spfs.json", Path.of("conf")).at(location));
  }
}
