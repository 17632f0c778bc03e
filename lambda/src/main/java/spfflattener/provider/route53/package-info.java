/** Amazon Route53. */
@NullMarked
package spfflattener.provider.route53;

import org.jspecify.annotations.NullMarked;
