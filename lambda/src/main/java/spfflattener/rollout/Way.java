package spfflattener.rollout;

/** The ways to get to a target, in the order in which they are tried. */
public enum Way {
  /** The target itself. */
  DIRECT,
  /** Whatever moves to another record also stays in its old one, until every cache has the new. */
  COPY_FIRST,
  /** The same, but live terms that another tool put before the end stay there alone. */
  LEAVE_TERMS,
  /** The last records go into an earlier one, whose link and copies then change together. */
  FOLD,
  /** Addresses that a new live term takes over stay until every cache has the term. */
  TERM_FIRST,
  /** A new live term waits until no cached chain is too long for it. */
  ADDRESSES_FIRST,
  /** A live term stays until the addresses that replace it have arrived. */
  KEEP_TERMS,
  /** A wide network stays until the many small ones that replace it have arrived. */
  KEEP_REVOKED,
  /** Nothing changes until cached records have expired. */
  WAIT,
  /** Copies first, or else the target, although some caches may lose mail by it. */
  UNPROTECTED
}
