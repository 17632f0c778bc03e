package spfflattener.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.StringTokenizer;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spfflattener.config.ConfigException;
import spfflattener.dns.client.DnsClient;
import spfflattener.receiver.Checked;
import spfflattener.receiver.Envelope;
import spfflattener.receiver.Receiver;
import spfflattener.spf.Limits;
import spfflattener.spf.Result;
import spfflattener.spf.Wording;
import spfflattener.text.Printable;

/** spfquery. */
@Command(
    versionProvider = Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    abbreviateSynopsis = true,
    exitCodeOnInvalidInput = CheckCommand.BAD_USAGE,
    exitCodeOnExecutionException = CheckCommand.BAD_USAGE,
    description = "Check whether an address may send for a domain, as spfquery does.",
    footer =
        "%nExit status: pass 0, fail 1, softfail 2, neutral 3, permerror 4, temperror 5, none 6,"
            + " bad usage 255.")
final class CheckCommand implements Callable<Integer> {
  private static final String RECIPIENT_SEPARATOR = "[,;]";
  static final int BAD_USAGE = 255;

  private static final List<Result> USUAL_CODES =
      List.of(
          Result.PASS,
          Result.FAIL,
          Result.SOFTFAIL,
          Result.NEUTRAL,
          Result.PERMERROR,
          Result.TEMPERROR,
          Result.NONE);
  private static final List<Result> LIBSPF2_CODES_FROM_1 =
      List.of(
          Result.NEUTRAL,
          Result.PASS,
          Result.FAIL,
          Result.SOFTFAIL,
          Result.NONE,
          Result.TEMPERROR,
          Result.PERMERROR);

  @Option(
      names = {"-i", "--ip", "--ip-address", "--ipv4"},
      paramLabel = "ADDRESS",
      description = "The client's address.")
  @Nullable String ip;

  @Option(
      names = {"-s", "-m", "--sender", "--mail-from", "--mfrom"},
      paramLabel = "ADDRESS|DOMAIN",
      description = "The envelope sender. -m NUMBER means --max-lookup.")
  @Nullable String sender;

  @Option(
      names = {"-h", "--helo", "--helo-identity", "--helo-id"},
      paramLabel = "NAME",
      description = "The HELO name; without a sender, it is what is checked.")
  String helo = "";

  @Option(
      names = {"--identity", "--id"},
      paramLabel = "ID",
      description = "What to check, in the scope of --scope.")
  @Nullable String identity;

  @Option(names = "--scope", paramLabel = "mfrom|helo|pra", description = "Default: mfrom.")
  String scope = "mfrom";

  @Option(
      names = {"-f", "--file"},
      paramLabel = "PATH|-",
      description = "Check each line: ip sender [helo].")
  @Nullable String file;

  @Option(
      names = {"-r", "--rcpt-to"},
      paramLabel = "ADDRESS",
      split = RECIPIENT_SEPARATOR,
      splitSynopsisLabel = ",",
      description = "Recipients, whose secondary MX hosts pass.")
  List<String> recipients = new ArrayList<>();

  @Option(
      names = "--authorize-mxes-for",
      paramLabel = "DOMAIN",
      split = ",",
      description = "Addresses or domains, all of whose MX hosts pass.")
  List<String> trustedDomains = new ArrayList<>();

  @Option(
      names = {"-n", "--name", "--hostname"},
      paramLabel = "NAME",
      description = "This system's name in the output. Default: spfquery.")
  String name = "spfquery";

  @Option(
      names = {"-c", "--sanitize"},
      arity = "0..1",
      fallbackValue = "1",
      paramLabel = "0|1",
      description = "Condense spaces and replace non-ASCII characters. Default: 1.")
  int sanitize = 1;

  @Option(
      names = {"-k", "--keep-comments"},
      description = "Print a file's comment lines.")
  boolean keepComments;

  @Option(names = "--enable-black-magic", hidden = true)
  boolean blackMagic;

  @Option(names = "--exit-with-first", hidden = true)
  boolean exitWithFirst;

  @Option(names = "--max-name-lookups-per-term", hidden = true)
  int hostsPerTerm = Limits.MAX_HOSTS;

  @Option(names = "--pra", hidden = true)
  void checkResponsibleAddress(String address) {
    scope = "pra";
    identity = address;
  }

  @Parameters(hidden = true)
  List<String> strayWords = new ArrayList<>();

  @Option(
      names = {"-t", "--trusted", "--tfwl"},
      arity = "0..1",
      fallbackValue = "1",
      hidden = true)
  int trusted;

  @Option(names = "--versions", hidden = true)
  String versions = "";

  @Option(
      names = {"-d", "--debug"},
      arity = "0..1",
      fallbackValue = "1",
      paramLabel = "LEVEL",
      description = "Trace each step on standard error.")
  int debug;

  @Option(
      names = "--exit-codes",
      paramLabel = "libspf2",
      description =
          "Exit with neutral 1, pass 2, fail 3, softfail 4, none 5, temperror 6, permerror 7.")
  String exitCodes = "default";

  @Mixin LocalPolicyOptions local = new LocalPolicyOptions();
  @Mixin ResolverOption resolvers = new ResolverOption();

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  boolean help;

  @Option(
      names = {"-v", "-V", "--version"},
      versionHelp = true,
      description = "Print the version.")
  boolean version;

  private final Terminal terminal;
  private int status = Commands.OK;

  CheckCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws ConfigException, IOException {
    validate();
    try (DnsClient dns = resolvers.open(terminal)) {
      Receiver any = Receiver.of(dns, local.policy(), name, Clock.systemUTC());
      Receiver receiver = Commands.argument("--scope", scope, it -> any.forScope(it, versions));
      Receiver checks =
          debug > 0
              ? receiver.tracing(step -> terminal.err().println(Printable.line(step)))
              : receiver;
      if (file != null) {
        return checkFile(checks, file);
      }
      String checked = requireNonNullElse(identity, requireNonNullElse(sender, ""));
      report(check(checks, requireNonNull(ip), checked, helo, recipients).join());
      return status;
    }
  }

  private void validate() throws ConfigException {
    // The Perl program's -s is the scope.
    if ((identity != null || file != null)
        && sender != null
        && List.of("mfrom", "helo", "pra").contains(sender)) {
      scope = sender;
      sender = null;
    }
    for (String word : strayWords) {
      if (word.startsWith("-")) {
        throw new ConfigException(
            "Unknown option: " + Printable.quoted(word) + ". See: spf-flattener check --help");
      }
      terminal.log("warning", Printable.quoted(word) + " belongs to no option, and is ignored");
    }
    if (hostsPerTerm != Limits.MAX_HOSTS) {
      terminal.log(
          "warning",
          "--max-name-lookups-per-term is ignored: the limit is RFC 7208's, " + Limits.MAX_HOSTS);
    }
    if (!List.of("default", "libspf2").contains(exitCodes)) {
      throw new ConfigException("--exit-codes takes libspf2 or default");
    }
    boolean hasIdentity = identity != null || sender != null || !helo.isEmpty();
    if (file != null
        ? ip != null || identity != null || sender != null
        : ip == null || !hasIdentity) {
      throw new ConfigException(
          "give --ip with --sender or --helo, or else --file. See: spf-flattener check --help");
    }
    if (trusted != 0) {
      terminal.log("warning", "--trusted is ignored: the trusted-forwarder.org service is gone");
    }
  }

  /** Exits as the last query does, or as bad usage if any line was unreadable. */
  private int checkFile(Receiver receiver, String path) throws IOException {
    InOrder output = new InOrder(terminal.out());
    boolean unreadable = false;
    try (InputStream input =
        path.equals("-") || path.equals("0") ? terminal.in() : new FileInputStream(path)) {
      BufferedReader lines =
          new BufferedReader(new InputStreamReader(output.flushingWhenIdle(input), UTF_8));
      int number = 0;
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        number++;
        String text = line.replace("\ufeff", "").strip();
        try {
          if (!text.isEmpty() && !text.startsWith("#")) {
            output.add(checkLine(receiver, text), this::report);
          } else if (keepComments) {
            output.add(() -> terminal.out().println(Printable.line(text)));
          }
        } catch (ConfigException e) {
          String problem = path + ":" + number + ": " + e.getMessage();
          output.add(() -> terminal.log("error", problem));
          unreadable = true;
        }
      }
    } finally {
      output.flush();
    }
    return unreadable ? BAD_USAGE : status;
  }

  private CompletableFuture<Checked> checkLine(Receiver receiver, String line)
      throws ConfigException {
    List<String> words = new ArrayList<>(4);
    for (StringTokenizer rest = new StringTokenizer(line); rest.hasMoreTokens(); ) {
      words.add(rest.nextToken());
    }
    if (words.size() < 2 || words.size() > 4) {
      throw new ConfigException("expected: ip sender [helo]");
    }
    // pyspf's files have the recipients as a fourth word.
    return check(
        receiver,
        words.get(0),
        words.get(1),
        words.size() > 2 ? words.get(2) : helo,
        words.size() > 3 ? List.of(words.get(3).split(RECIPIENT_SEPARATOR, -1)) : recipients);
  }

  private CompletableFuture<Checked> check(
      Receiver receiver, String client, String checked, String heloName, List<String> rcpts)
      throws ConfigException {
    Envelope envelope =
        scope.equals("helo") && !checked.isEmpty()
            ? new Envelope(Commands.address(client), "", checked)
            : new Envelope(Commands.address(client), checked, heloName);
    return receiver.check(envelope, rcpts, trustedDomains);
  }

  /** Prints the four lines, and notes the exit status. */
  private void report(Checked judgement) {
    Result result = judgement.result();
    Wording wording = judgement.wording(sanitize != 0);
    // As in the originals, the line is empty where no SMTP reply would carry it.
    String explanation =
        result == Result.PASS || result == Result.NEUTRAL ? "" : wording.smtpComment();
    // Sanitized text is ASCII, and Latin-1 is the one encoding that merely copies it.
    byte[] lines =
        String.join(
                "\n", result.label(), explanation, wording.headerComment(), wording.header(), "")
            .getBytes(sanitize != 0 ? ISO_8859_1 : UTF_8);
    terminal.out().write(lines, 0, lines.length);
    if (!exitWithFirst || status == Commands.OK) {
      status =
          exitCodes.equals("libspf2")
              ? LIBSPF2_CODES_FROM_1.indexOf(result) + 1
              : USUAL_CODES.indexOf(result);
    }
  }
}
