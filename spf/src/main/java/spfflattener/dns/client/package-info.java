/** Answers from resolvers and zone files. The only package that knows dnsjava. */
@NullMarked
package spfflattener.dns.client;

import org.jspecify.annotations.NullMarked;
