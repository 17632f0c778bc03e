package spfflattener.survey;

import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import spfflattener.json.Json;
import spfflattener.spf.Limits;

/** A {@link Survey} for scripts. */
public final class SurveyJson {
  private SurveyJson() {}

  public static Json of(Survey survey) {
    return Json.object()
        .put("domain", survey.domain().toString())
        .put("record", survey.record())
        .put("lookups", survey.lookups())
        .put("limit", Limits.MAX_LOOKUPS)
        .put("tree", Json.list(survey.branches(), SurveyJson::branch))
        .put("partlyReached", Json.texts(survey.terms(Branch.Reach.PARTLY)))
        .put("neverReached", Json.texts(survey.terms(Branch.Reach.NEVER)))
        .put("dead", Json.texts(survey.dead().stream().map(Branch::term).toList()))
        .put("flattened", orNull(survey.flattening(), SurveyJson::flattened))
        .put("obstacle", orNull(survey.obstacle(), Json::of))
        .put("ip", orNull(survey.lookup(), SurveyJson::lookup))
        .build();
  }

  private static <T> Json orNull(Optional<T> value, Function<T, Json> json) {
    return value.map(json).orElse(Json.nothing());
  }

  private static Json branch(Branch branch) {
    return Json.object()
        .put("term", branch.term())
        .put("lookups", branch.lookups())
        .put("networks", orNull(branch.matches(), it -> Json.texts(it.addresses().networks())))
        .put("reached", branch.reach().name().toLowerCase(Locale.ROOT))
        .put("dead", branch.dead())
        .put("note", orNull(branch.note(), Json::of))
        .put("children", Json.list(branch.children(), SurveyJson::branch))
        .build();
  }

  private static Json flattened(Migration migration) {
    return Json.object()
        .put("lookups", migration.lookupsAfter())
        .put("records", migration.records())
        .put("networks", migration.networks())
        .put("anchor", migration.anchor().toString())
        .build();
  }

  private static Json lookup(Survey.Lookup lookup) {
    return Json.object()
        .put("address", lookup.ip().toString())
        .put("result", lookup.actual().result().label())
        .put("resultWithoutLimits", lookup.intended().result().label())
        .put(
            "path",
            Json.list(
                lookup.intended().path(),
                step ->
                    Json.object()
                        .put("record", step.domain().toString())
                        .put("term", step.term().toString())
                        .build()))
        .build();
  }
}
