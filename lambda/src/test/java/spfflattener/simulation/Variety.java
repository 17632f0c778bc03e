package spfflattener.simulation;

/**
 * What a seed puts into its sequence. Only negative seeds have more than {@code realSize}.
 *
 * @param realSize whether records have their real size, or hold a few addresses each
 * @param mishaps whether files are lost, runs meet their deadline, and other rare things happen
 * @param managedSender whether the first domain is a sender of the third
 * @param crowded whether the vendors' addresses overlap and merge into networks
 */
record Variety(boolean realSize, boolean mishaps, boolean managedSender, boolean crowded) {
  static Variety of(long seed) {
    return new Variety(seed % 10 == 0, seed < 0, seed % 5 == -2, seed % 7 < -4);
  }
}
