/** What the AWS adapters share: building clients, and explaining their errors. */
@NullMarked
package spfflattener.aws;

import org.jspecify.annotations.NullMarked;
