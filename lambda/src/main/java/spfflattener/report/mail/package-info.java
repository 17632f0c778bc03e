/** Sending reports through SES or SMTP. */
@NullMarked
package spfflattener.report.mail;

import org.jspecify.annotations.NullMarked;
