/** What is due to whom, and its delivery by SES, SMTP and webhook. */
@NullMarked
package spfflattener.notify;

import org.jspecify.annotations.NullMarked;
