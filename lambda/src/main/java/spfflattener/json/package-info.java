/** A typed JSON tree over Jackson's streaming core, which starts far faster than data binding. */
@NullMarked
package spfflattener.json;

import org.jspecify.annotations.NullMarked;
