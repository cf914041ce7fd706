#include "query/results/row_gatherer.hpp"

#include "engine/text/json_strings.hpp"
#include "engine/value/conversions.hpp"
#include "engine/value/order.hpp"
#include "engine/value/writers.hpp"
#include "query/hints/wording.hpp"

namespace barq::query {
namespace {

const char* warning_of_cut_path(const Template& output) {
  return output.aggregates.empty()
             ? "a path in a template gives only its first value; to list them all, bind them, as in barq -p "
               "'{items: [{n: $n}]}' --emit '[$n...]'"
             : "a path in a template gives only its first value; to take them all, make it the query, as in "
               "barq '.items[].n' --emit 'sum(.)'";
}

}  // namespace

void RowGatherer::start_tree() {
  if (counted_places_.size() > 0) counted_places_.clear();
}

void RowGatherer::add_hit(const engine::DocumentFormat& /*format*/, const Finding& finding, Notes& notes) {
  const Rule& rule = *finding.route.rule;
  ++hits_;
  if (finding.merges_rows && (!rule.output || rule.output->style == Template::Style::line_for_binding))
    start_entry(entries_, NoteEntry::merged_rows);
  if (rule.output) {
    fill_template(finding, notes);
  } else if (takes_bindings_) {
    add_bindings(finding);
  } else {
    writer_->write(rule, finding.value, entries_);
  }
  if (dropped_ != DroppedHits::none || !entries_.empty())
    notes.add({finding.value.node()}, finish_note(static_cast<std::uint64_t>(finding.distance), finding.route.number));
}

// A match without bindings has one row, which is empty.
void RowGatherer::add_bindings(const Finding& finding) {
  const Rule& rule = *finding.route.rule;
  std::span<const engine::Value> rest = finding.bindings;
  const std::size_t size = std::min(rule.variables.size(), rest.size());
  do {
    binding_.reset(engine::Kind::array);
    for (const engine::Value& value : rest.first(size)) binding_.add_item(value);
    writer_->write(rule, binding_, entries_);
    rest = rest.subspan(size);
  } while (!rest.empty());
}

void RowGatherer::fill_template(const Finding& finding, Notes& notes) {
  const Rule& rule = *finding.route.rule;
  const Template& output = *rule.output;
  // The hit that has counted a place may not be among the nearest.
  if (dropped_ == DroppedHits::any) start_tree();
  try {
    evaluator_.start(output, finding, notes);
    for (const engine::Row& row : evaluator_.rows().lines()) {
      try {
        output.aggregates.empty() ? writer_->write(rule, evaluator_.line(row), entries_)
                                  : add_to_group(finding.route, row);
      } catch (const engine::ValueError& error) {
        add_problem(NoteEntry::error, error.cause);
      }
    }
    if (evaluator_.has_cut_path() && is_new_warning(NoteEntry::cut_path))
      add_problem(NoteEntry::cut_path, warning_of_cut_path(output));
  } catch (const engine::WorkLimitExceeded& error) {
    add_problem(NoteEntry::error, error.what());
  }
}

void RowGatherer::flush(Notes& notes) {
  if (hits_ > 0) notes.add(finish_note(0, 0));
}

const std::string& RowGatherer::finish_note(std::uint64_t distance, std::uint32_t rule) {
  note_.clear();
  engine::put_number(note_, distance);
  engine::put_number(note_, rule);
  engine::put_number(note_, std::exchange(hits_, 0));
  if (!groups_.begun().empty()) {
    start_entry(note_, NoteEntry::groups);
    groups_.move_to(note_);
  }
  writer_->flush(note_);
  note_ += entries_;
  entries_.clear();
  return note_;
}

void RowGatherer::add_problem(NoteEntry entry, std::string_view cause) {
  start_entry(entries_, entry);
  engine::put_text(entries_, cause);
}

std::uint32_t RowGatherer::group_for(const Route& route, const engine::Row& row) {
  const Template& output = *route.rule->output;
  terms_.clear();
  Groups::start_key(bytes_, output);
  for (const GroupTerm& term : output.group_terms)
    engine::append_key(bytes_, terms_.emplace_back(evaluator_.value_of(term, row)));
  const std::uint32_t number = groups_.number_of(bytes_);
  if (groups_[number].route != nullptr) return number;
  // A value that does not fit the line is an error of this row, while its place is known. JSON can show any line.
  if (output.may_refuse_values && !terms_.empty()) {
    const std::vector no_aggregates(output.scopes, engine::Value::container(engine::Kind::array));
    engine::append_json(bytes_, evaluator_.line_of_group(output, terms_, no_aggregates));
  }
  // Equal values can be spelt in several ways, and an earlier note may never count. So each note has its own terms.
  bytes_.clear();
  for (const engine::Value& term : terms_) engine::pack(bytes_, term);
  groups_.begin(number, route, bytes_);
  return number;
}

void RowGatherer::add_to_group(const Route& route, const engine::Row& row) {
  const Template& output = *route.rule->output;
  const std::uint32_t group = group_for(route, row);
  for (std::uint32_t number = 0; number < output.aggregates.size(); ++number) {
    const TemplatePart& call = *output.aggregates[number];
    for (const engine::Row& own : evaluator_.rows().in_scope(call, row)) {
      try {
        if (call.parts.empty()) {
          groups_[group].aggregates[number]->add(engine::Value::null());
        } else {
          add_to_aggregate(group, number, evaluator_.evaluate(call.parts[0], own));
        }
      } catch (const engine::ValueError& error) {
        add_problem(NoteEntry::error, error.cause);
      }
    }
  }
}

void RowGatherer::add_to_aggregate(std::uint32_t group, std::uint32_t aggregate, const engine::Value& value) {
  if (value.is_absent()) return;
  if (const engine::Subject place = evaluator_.last_place(); place != engine::kNoNode) {
    bytes_.clear();
    for (const std::uint32_t field : {group, aggregate, place}) engine::append_raw(bytes_, field);
    if (!counted_places_.insert(bytes_).second) return;
  }
  // An element that was built may not be writable, which would cost the whole list at the end.
  if (value.is_built() && is_container(value.kind())) engine::append_json(bytes_, value);
  if (groups_[group].aggregates[aggregate]->add(value) || !is_new_warning(NoteEntry::no_number)) return;
  const bool has_text = !is_container(value.kind()) || value.kind() == engine::Kind::element;
  add_problem(NoteEntry::no_number,
              "sum() and mean() pass over what is no finite number, such as " +
                  (has_text ? text::quoted_text(engine::text_of(value).text()) : kind_with_article(value.kind())));
}

bool RowGatherer::is_new_warning(NoteEntry warning) {
  return warnings_.insert(warning).second || dropped_ != DroppedHits::none;
}

}  // namespace barq::query
