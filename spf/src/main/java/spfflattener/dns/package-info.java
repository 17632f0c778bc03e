/** Domain names, questions and answers, and sources that keep answers. */
@NullMarked
package spfflattener.dns;

import org.jspecify.annotations.NullMarked;
