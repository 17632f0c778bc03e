package spfflattener.dns.client;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.CNAMERecord;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;
import spfflattener.dns.Answer;
import spfflattener.dns.DomainName;
import spfflattener.dns.Question;

/** What one source said: an answer, or another name to ask for. */
sealed interface Reply {
  int MAX_ALIASES = 16;
  String ALIAS_LOOP = "its CNAME chain loops or is too long";

  record Final(Answer answer) implements Reply {}

  record Alias(DomainName target) implements Reply {}

  static Reply failure(String reason) {
    return new Final(new Answer.Failure(reason));
  }

  static Reply alias(Name target) {
    return Records.name(target)
        .<Reply>map(Alias::new)
        .orElse(failure("its CNAME target is unusable"));
  }

  /** Reads a server's response, following the CNAME records inside it. */
  static Reply of(Question question, Message response) {
    int rcode = response.getRcode();
    if (rcode != Rcode.NOERROR && rcode != Rcode.NXDOMAIN) {
      return failure(Rcode.string(rcode));
    }
    if (response.getHeader().getFlag(org.xbill.DNS.Flags.TC)) {
      return failure("a truncated answer");
    }
    Name asked = response.getQuestion().getName();
    Name owner = asked;
    long ttl = Long.MAX_VALUE;
    for (int aliases = 0; aliases <= MAX_ALIASES; aliases++) {
      List<Record> records = ownedBy(owner, response);
      Optional<Answer> data = Records.data(records, question.type(), ttl);
      if (data.isPresent()) {
        return new Final(data.get());
      }
      Optional<CNAMERecord> alias = Records.first(records, CNAMERecord.class);
      if (alias.isEmpty()) {
        return withoutData(response, owner.equals(asked) ? null : owner, ttl);
      }
      owner = alias.get().getTarget();
      ttl = Math.min(ttl, alias.get().getTTL());
    }
    return failure(ALIAS_LOOP);
  }

  private static List<Record> ownedBy(Name owner, Message response) {
    return response.getSection(Section.ANSWER).stream()
        .filter(record -> record.getName().equals(owner))
        .toList();
  }

  /** Tells absence from a referral and from a CNAME left unfollowed (RFC 2308 section 2). */
  private static Reply withoutData(Message response, @Nullable Name aliasTarget, long aliasTtl) {
    List<Record> authority = response.getSection(Section.AUTHORITY);
    Optional<SOARecord> soa = Records.first(authority, SOARecord.class);
    long ttl = Math.min(aliasTtl, soa.map(it -> Math.min(it.getTTL(), it.getMinimum())).orElse(0L));
    long longest = soa.map(SOARecord::getMinimum).orElse(0L);
    if (response.getRcode() == Rcode.NXDOMAIN) {
      return new Final(new Answer.NoSuchName(ttl, longest));
    }
    if (soa.isEmpty() && aliasTarget != null) {
      return alias(aliasTarget);
    }
    if (soa.isEmpty() && authority.stream().anyMatch(record -> record.getType() == Type.NS)) {
      return failure("a referral instead of an answer");
    }
    return new Final(new Answer.NoData(ttl, longest));
  }
}
