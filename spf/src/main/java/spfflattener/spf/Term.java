package spfflattener.spf;

/** One word of an SPF record (section 4.6.1). {@code toString} prints it. */
public sealed interface Term permits Directive, Modifier {}
