/** The CDK app. Construct ids are part of the interface: a changed one replaces its resource. */
@NullMarked
package spfflattener.infra;

import org.jspecify.annotations.NullMarked;
