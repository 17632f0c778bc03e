package spfflattener.simulation;

/** The limits that the page on guarantees states. The judge excuses nothing else. */
enum Limit {
  /** Until an edit or an older state is repaired, and in caches for a TTL more. */
  EDIT,
  /**
   * After a run whose clock was wrong: its domains' caches, and a former chain it could not read.
   */
  CLOCK,
  /** What is lost only because two domains' chains do not change at once. */
  ANOTHER_CHAIN,
  /** In caches whose old records end in an error, what has left the chain for a later term. */
  OLD_ERROR,
  /** In caches, after a step that the run says it could not make safe. */
  UNPROTECTED,
  /** In caches, a void lookup too many while an older tool's live terms move to the chain's end. */
  MOVING_TERMS,
  /** A domain that is broken or past ten lookups holds up no revocation, shorter chain or step. */
  NEIGHBOUR,
  /** What has passed only since an included domain's write that is reported as failed. */
  FAILED_WRITE,
  /** What lies behind the fault of a broken include stays only as far as it fits. The run warns. */
  NO_ROOM,
  /**
   * What would not be lost if an anchor that has lost its chain, or fails, were as it last worked.
   */
  FORMER_ANCHOR,
  /** Mail that has never passed, behind the third void lookup. */
  VOIDS,
  /** Mail behind a broken term of the anchor itself. */
  ANCHOR
}
