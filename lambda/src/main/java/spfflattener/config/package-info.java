/** Reading and validating {@code spfs.json}. */
@NullMarked
package spfflattener.config;

import org.jspecify.annotations.NullMarked;
