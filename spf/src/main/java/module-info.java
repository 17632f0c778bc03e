/**
 * Checks, parses and flattens SPF records (RFC 7208). Start at {@link spfflattener.api.Spf}.
 *
 * <p>Only the exported package is a promise. The others may change in any version, also for those
 * who reach them on the class path.
 */
module spfflattener.spf {
  requires org.dnsjava;
  requires static org.jspecify;

  exports spfflattener.api;
}
