#include "frontends/cpp/collector_choice.hpp"

#include <algorithm>

#include "query/results/nearest_collector.hpp"
#include "query/results/plain_collectors.hpp"
#include "query/results/row_collector.hpp"
#include "query/results/template_needs.hpp"
#include "query/rewrite/editor.hpp"
#include "query/run/report_traits.hpp"

namespace barq::front {
namespace {

Details details_for(const query::Plan& plan, const SearchOptions& options) {
  if (options.report != Report::matches) return query::Needs().details;
  const auto has_variables = [](const query::Route& route) { return !route.rule->variables.empty(); };
  Details details = options.details;
  details.bindings = details.bindings && std::ranges::any_of(plan.routes(), has_variables);
  // The parts are read when the match is reported. The text must still be at hand then, and known to be sound.
  details.in_parts =
      details.in_parts && details.node && !details.bindings && !details.edits && plan.top() == 0 && options.validate;
  return details;
}

std::unique_ptr<query::Collector> make_reporter(const query::Plan& plan, const SearchOptions& options,
                                                const query::RowWriterFactory& row_writers) {
  if (row_writers) {
    const query::Needs needs = plan.has_templates() ? query::needs_of_templates(plan, options)
                                                    : query::Needs{query::Feed::matches, details_for(plan, options)};
    return query::make_row_collector(plan, options, needs, row_writers);
  }
  if (options.report != Report::counts && plan.has_templates()) return query::make_template_collector(plan, options);
  if (options.report == Report::columns)
    throw OptionError("columns are made from the lines of a template, and the query has none");
  return query::make_match_collector(plan, details_for(plan, options));
}

}  // namespace

std::unique_ptr<query::Collector> make_collector(const query::Plan& plan, const SearchOptions& options,
                                                 const query::RowWriterFactory& row_writers) {
  if (query::traits_of(options.report).makes_edits) {
    if (!plan.has_edits()) throw OptionError("the query has no edit");
    return query::make_editor(plan, options);
  }
  if (plan.has_edits() && options.report != Report::counts)
    throw OptionError("a query with edits reports no matches or records; it can make its edits, or count");
  if (plan.top() > 0) {
    if (options.max_per_file || query::traits_of(options.report).selects_records) {
      throw OptionError("--top ranks all the input, so it goes with neither -m nor the selection of records");
    }
    return query::make_nearest_collector(make_reporter(plan, options, row_writers), plan.top(),
                                         options.report == Report::counts);
  }
  switch (options.report) {
    case Report::matches:
    case Report::columns: return make_reporter(plan, options, row_writers);
    case Report::counts: return query::make_count_collector();
    case Report::matching_records: return query::make_record_collector(query::Feed::matching_records);
    case Report::remaining_records: return query::make_record_collector(query::Feed::remaining_records);
    case Report::edited_input:
    case Report::edit_diffs:
    case Report::edits_in_place: break;
  }
  throw OptionError("unknown kind of report");
}

}  // namespace barq::front
