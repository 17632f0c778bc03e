package spfflattener.notify;

import java.io.IOException;
import spfflattener.config.Confidential;

/** Gives the value behind a name in the config. */
@FunctionalInterface
public interface Vault {
  String reveal(Confidential value) throws IOException;
}
