package spfflattener.flatten;

/** Bounds on one sender's tree, so that a hostile or runaway vendor is refused quickly. */
public final class Caps {
  public static final int DEPTH = 40;
  public static final int NAMES = 1_000;
  public static final int NETWORKS = 10_000;

  private Caps() {}
}
