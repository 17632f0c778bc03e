package spfflattener.report;

/** A report, ready to send. */
public record Letter(String subject, String text, String html) {}
