package spfflattener.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The tools that this one replaces, from PyPI. They take no port, so dnspython is given ours. */
public final class Peers {
  private static final String PREAMBLE =
      "import os, dns.resolver as r; init = r.Resolver.__init__\n"
          + "def local(self, *a, **k): init(self, configure=False); self.port ="
          + " int(os.environ['DNS_PORT']); self.nameservers = ['127.0.0.1']\n"
          + "r.Resolver.__init__ = local\n";

  private Peers() {}

  public static Program r53spflat(Path directory, DnsServer dns) throws IOException {
    // It pins 0.3.1, but works with the newest.
    Path python =
        Program.python(
            "r53spflat",
            "python",
            "--no-deps",
            "r53spflat==22.2.20",
            "sender-policy-flattener==0.4.0",
            "netaddr==0.8.0",
            "dnspython==2.9.2",
            "boto3==1.45.5",
            "botocore==1.45.5",
            "jmespath",
            "s3transfer",
            "python-dateutil",
            "urllib3",
            "six",
            "setuptools");
    return program(directory, dns, python, "from r53spflat.cli import main; main()");
  }

  /**
   * Its plan does not print the records, so they are caught and written to {@code records.json}.
   */
  public static Program spf53(Path directory, DnsServer dns) throws IOException {
    String entry =
        """
        import json; from spf53 import cli, core; plan = core.plan
        def noted(config):
            result = plan(config)
            with open('records.json', 'w') as out:
                json.dump({p.domain: {'records': [''.join(s) for s in p.desired.values()]} for p in result.plans if p.guard.ok}, out)
            return result
        core.plan = noted; raise SystemExit(cli.main())
        """;
    return program(directory, dns, Program.python("spf53", "python", "spf53==0.1.6"), entry);
  }

  /** One of Debian's Perl programs, with our DNS server for its only resolver. */
  public static Program perl(Path directory, DnsServer dns, String name) {
    return new Program(directory)
        .env("RES_NAMESERVERS", "127.0.0.1")
        .env("RES_OPTIONS", "port:" + dns.port() + " retry:1")
        .command(Program.installed(name, "spf-tools-perl"));
  }

  public static Program pyspfQuery(Path directory, DnsServer dns) {
    return debian(
        directory,
        dns,
        "import runpy; runpy.run_path('"
            + Program.installed("spfquery.pyspf", "spf-tools-python")
            + "', run_name='__main__')");
  }

  public static Program policydSpf(Path directory, DnsServer dns) {
    assumeTrue(
        Files.exists(Path.of("/usr/lib/python3/dist-packages/spf_engine")),
        "python3-spf-engine is absent");
    return debian(directory, dns, "from spf_engine.policyd_spf import main; main()");
  }

  /** pyspf is held to dnspython, as its other DNS library would ask the system's resolvers. */
  private static Program debian(Path directory, DnsServer dns, String entry) {
    assumeTrue(
        Files.exists(Path.of("/usr/lib/python3/dist-packages/dns")), "python3-dnspython is absent");
    return program(
        directory,
        dns,
        Path.of("/usr/bin/python3"),
        "import sys; sys.modules['DNS'] = None\n" + entry);
  }

  private static Program program(Path directory, DnsServer dns, Path python, String entry) {
    return new Program(directory)
        .env("DNS_PORT", Integer.toString(dns.port()))
        .env("AWS_DEFAULT_REGION", "us-east-1")
        .command(python.toString(), "-W", "ignore", "-c", PREAMBLE + entry);
  }
}
