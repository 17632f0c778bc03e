package spfflattener.flatten;

import spfflattener.spf.Directive;

/** A term that receivers must evaluate themselves, and why. */
public record LiveTerm(Directive directive, Cost cost, String reason) {}
