package spfflattener.chain;

import java.util.Optional;

/** Sets the SPF value under one of the chain's names, or removes it if the text is empty. */
public record RecordWrite(int index, Optional<String> text, long ttl) {}
