#include "query/results/template_gatherer.hpp"

#include <utility>

#include "query/hints/wording.hpp"
#include "query/results/match_body.hpp"

namespace barq::query {

void put_group(std::string& note, std::string_view key, std::string_view draft, std::span<Aggregate> aggregates) {
  engine::put_number(note, static_cast<std::uint64_t>(NoteEntry::group));
  engine::put_text(note, key);
  engine::put_text(note, draft);
  for (Aggregate& aggregate : aggregates) aggregate.move_to(note);
}

void TemplateGatherer::start_tree() {
  if (counted_places_.size() > 0) counted_places_.clear();
}

void TemplateGatherer::add_hit(const engine::DocumentFormat& /*format*/, const Finding& finding, Notes& notes) {
  const Template& output = *finding.route.rule->output;
  ++hits_;
  // The hit that has counted a place may not be among the nearest.
  if (dropped_ == Dropped::any) start_tree();
  if (finding.merges_rows && output.style == Template::Style::line_for_binding)
    engine::put_number(entries_, static_cast<std::uint64_t>(NoteEntry::merged_rows));
  try {
    filler_.start(output, finding, notes);
    filler_.forget_cut_path();
    for (const engine::Row& row : filler_.rows().lines()) {
      try {
        output.aggregates.empty() ? write_line(*finding.route.rule, row) : add_to_group(finding, row);
      } catch (const RowError& error) {
        add_problem(NoteEntry::error, error.cause);
      }
    }
    if (output.aggregates.empty() && filler_.take_cut_path() && is_new_warning(NoteEntry::cut_path))
      add_problem(NoteEntry::cut_path,
                  "a path in a template gives only its first value; to list them all, bind them, as in barq -p "
                  "'{items: [{n: $n}]}' --emit '[$n...]'");
  } catch (const engine::WorkLimitExceeded& error) {
    add_problem(NoteEntry::error, error.what());
  }
  if (dropped_ != Dropped::none || !entries_.empty())
    notes.add({finding.value.node()}, finish_note(static_cast<std::uint64_t>(finding.distance), finding.route.number));
}

void TemplateGatherer::flush(Notes& notes) {
  if (hits_ > 0) notes.add(finish_note(0, 0));
}

const std::string& TemplateGatherer::finish_note(std::uint64_t distance, std::uint32_t rule) {
  note_.clear();
  for (const std::uint64_t number : {distance, std::uint64_t{rule}, std::exchange(hits_, 0)})
    engine::put_number(note_, number);
  for (const std::uint32_t number : touched_) {
    Group& group = groups_[number];
    put_group(note_, keys_[number], group.draft, group.aggregates);
    group.is_touched = false;
  }
  touched_.clear();
  if (columns_ && columns_->rows() > 0) {
    engine::put_number(note_, static_cast<std::uint64_t>(NoteEntry::columns));
    columns_->move_to(note_);
  }
  note_ += entries_;
  entries_.clear();
  return note_;
}

void TemplateGatherer::add_problem(NoteEntry entry, std::string_view cause) {
  engine::put_number(entries_, static_cast<std::uint64_t>(entry));
  engine::put_text(entries_, cause);
}

void TemplateGatherer::write_line(const Rule& rule, const engine::Row& row) {
  if (columns_) return add_row(rule, row);
  const TemplatePart& root = rule.output->root;
  Value value;
  if (rule.output->writes_json_container() && !layout_.is_pretty) {
    text_.clear();
    filler_.write(text_, root, Setting::json, row);
    value = {root.type == TemplatePart::Type::object ? Value::Type::object : Value::Type::array, text_, text_};
  } else {
    value = filler_.evaluate(root, row).lay_out(layout_, text_, json_);
  }
  engine::put_number(entries_, static_cast<std::uint64_t>(NoteEntry::line));
  put_value(entries_, value);
}

// An object with fixed keys need not be written, only to be taken apart again.
void TemplateGatherer::add_row(const Rule& rule, const engine::Row& row) {
  const std::vector<TemplatePart>& parts = rule.output->root.parts;
  if (!rule.output->has_fixed_keys) return columns_->add_line(rule.name, filler_.evaluate(rule.output->root, row));
  fields_.clear();
  for (std::size_t at = 1; at < parts.size(); at += 2) fields_.push_back(filler_.evaluate(parts[at], row));
  columns_->start_row(rule.name);
  for (std::size_t at = 0; at < fields_.size(); ++at) columns_->set(parts[2 * at].text, fields_[at]);
}

std::uint32_t TemplateGatherer::group_for(const Finding& finding, const engine::Row& row) {
  const Template& output = *finding.route.rule->output;
  text_.clear();
  engine::put_number(text_, output.number);
  filler_.append_group_key(text_, row);
  const auto [number, is_new] = keys_.insert(text_);
  if (is_new) groups_.emplace_back();
  Group& group = groups_[number];
  if (group.is_touched) return number;
  // Equal values can be spelt in several ways, and an earlier note may never count. So each has its own draft.
  const TermValue draft = filler_.draft(row, holes_);
  group.draft.clear();
  for (const std::uint64_t field :
       {std::uint64_t{finding.route.number}, static_cast<std::uint64_t>(draft.kind()), holes_.size()})
    engine::put_number(group.draft, field);
  for (const Hole& hole : holes_) {
    for (const std::uint64_t field : {hole.offset, hole.number, static_cast<std::uint64_t>(hole.setting)})
      engine::put_number(group.draft, field);
  }
  group.draft += draft.scalar_text();
  while (group.aggregates.size() < output.aggregates.size())
    group.aggregates.emplace_back(output.aggregates[group.aggregates.size()]->function->id);
  group.is_touched = true;
  touched_.push_back(number);
  return number;
}

void TemplateGatherer::add_to_group(const Finding& finding, const engine::Row& row) {
  const Template& output = *finding.route.rule->output;
  const std::uint32_t group = group_for(finding, row);
  for (std::size_t number = 0; number < output.aggregates.size(); ++number) {
    const TemplatePart& call = *output.aggregates[number];
    const std::span<const engine::Row> rows = filler_.rows().in_scope(call, row);
    if (call.parts.empty()) groups_[group].aggregates[number].add_rows(rows.size());
    for (std::size_t at = 0; at < rows.size() && !call.parts.empty(); ++at) {
      try {
        filler_.forget_cut_path();
        add_value(group, number, filler_.evaluate(call.parts[0], rows[at]));
        if (filler_.take_cut_path() && is_new_warning(NoteEntry::cut_path))
          add_problem(NoteEntry::cut_path,
                      "a path in a template gives only its first value; to take them all, make it the query, as in "
                      "barq '.items[].n' --emit 'sum(.)'");
      } catch (const RowError& error) {
        add_problem(NoteEntry::error, error.cause);
      }
    }
  }
}

void TemplateGatherer::add_value(std::uint32_t group, std::size_t aggregate, const TermValue& value) {
  if (value.is_absent()) return;
  if (value.place() != engine::kNoNode) {
    text_.clear();
    for (const std::uint32_t field : {group, static_cast<std::uint32_t>(aggregate), value.place()})
      engine::append_raw(text_, field);
    if (!counted_places_.insert(text_).second) return;
  }
  if (groups_[group].aggregates[aggregate].add(value) || !is_new_warning(NoteEntry::no_number)) return;
  const bool has_text = !is_container(value.kind()) || value.kind() == engine::Kind::element;
  add_problem(NoteEntry::no_number,
              "sum() and mean() pass over what is no finite number, such as " +
                  (has_text ? quoted_text(value.text().scalar_text()) : kind_with_article(value.kind())));
}

bool TemplateGatherer::is_new_warning(NoteEntry warning) {
  return warnings_.insert(warning).second || dropped_ != Dropped::none;
}

}  // namespace barq::query
