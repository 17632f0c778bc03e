/** Looking at a domain's present SPF record: its tree, and how to flatten it. */
@NullMarked
package spfflattener.survey;

import org.jspecify.annotations.NullMarked;
