package spfflattener.notify;

/**
 * A notice that one destination did not get.
 *
 * @param permanent whether trying the same again is pointless
 */
public record Undelivered(String destination, boolean permanent, String reason) {}
