package spfflattener.cli;

import static java.util.Objects.requireNonNullElse;

import picocli.CommandLine;

/** The version in the jar's manifest. */
final class Version implements CommandLine.IVersionProvider {
  @Override
  public String[] getVersion() {
    return new String[] {
      "spf-flattener "
          + requireNonNullElse(
              Version.class.getPackage().getImplementationVersion(), "(unpackaged)")
    };
  }
}
