/**
 * SPF (RFC 7208) for Java programs.
 *
 * <ul>
 *   <li>{@link spfflattener.api.Spf} checks mail clients, flattens domains and counts lookups.
 *   <li>{@link spfflattener.api.SpfRecord} parses and prints records.
 *   <li>{@link spfflattener.api.Resolver} and {@link spfflattener.api.MemoryResolver} stand in for
 *       the system's DNS.
 * </ul>
 *
 * <p>Nothing returns null, and only parameters that say so accept it. All but the builders may be
 * shared between threads.
 */
@NullMarked
package spfflattener.api;

import org.jspecify.annotations.NullMarked;
