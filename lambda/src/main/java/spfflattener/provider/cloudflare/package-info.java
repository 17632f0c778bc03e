/** Cloudflare's DNS API. */
@NullMarked
package spfflattener.provider.cloudflare;

import org.jspecify.annotations.NullMarked;
