#include "query/results/template_collector.hpp"

#include <algorithm>
#include <deque>
#include <set>
#include <utility>

#include "engine/index/checked_bytes.hpp"
#include "query/results/match_body.hpp"
#include "query/results/template_gatherer.hpp"
#include "query/results/template_needs.hpp"

namespace barq::query {
namespace {

// What stands before the note in a part.
std::string seal_for(const Plan& plan, std::string_view note) {
  std::string source(version());
  for (const Route& route : plan.routes()) {
    engine::put_number(
        source, 2 * route.rule->output->number + (route.rule->output->style == Template::Style::document ? 1 : 0));
    engine::put_text(source, route.rule->output->text);
  }
  std::string seal;
  engine::append_raw(seal, engine::checksum(note, engine::checksum(source)));
  return seal;
}

class TemplateCollector : public Collector {
 public:
  TemplateCollector(const Plan& plan, const SearchOptions& options)
      : Collector(needs_of_templates(plan, options)),
        plan_(plan),
        dropped_(plan.top() > 0         ? Dropped::any
                 : options.max_per_file ? Dropped::later_ones
                                        : Dropped::none),
        makes_columns_(options.report == Report::columns),
        defers_aggregates_(options.defers_aggregates),
        filler_(needs.layout()),
        columns_(needs.layout()) {}

  std::unique_ptr<Gatherer> make_gatherer() override {
    return std::make_unique<TemplateGatherer>(needs.layout(), dropped_, makes_columns_);
  }

  void merge(const Place& place, std::string_view note, Results& results) override {
    engine::ByteReader in(note);
    const std::uint64_t distance = in.number();
    const Rule& rule = *plan_.routes()[in.number()].rule;
    Match line{results.file(), place.record, place.line, place.path, distance, rule.name, {}, {}, {}};
    results.count(in.number());
    while (!in.rest().empty() && !results.is_stopped()) {
      switch (const auto entry = static_cast<NoteEntry>(in.number()); entry) {
        case NoteEntry::merged_rows: line.merges_rows = true; break;
        case NoteEntry::line:
          line.node = take_value(in);
          results.report_line(line);
          break;
        case NoteEntry::columns: report_columns(in, results); break;
        case NoteEntry::group: merge_group(in); break;
        case NoteEntry::error: results.report_error(std::string(in.text()), place.line, 0); break;
        case NoteEntry::no_number:
        case NoteEntry::cut_path:
          const std::string cause(in.text());
          if (warnings_.insert(entry).second) results.report_warning(InputError(cause, {results.file(), place.line}));
      }
    }
  }

  void finish(Results& results) override {
    results.return_to_file({});
    if (defers_aggregates_) return report_part(results);
    add_lines_over_nothing();
    for (std::size_t number = 0; number < groups_.size() && !results.is_stopped(); ++number) {
      try {
        report(groups_[number], results);
      } catch (const RowError& error) {
        results.report_error(error.cause, 0, 0);
      }
      if (columns_.rows() == kRowsAtOnce || (columns_.rows() > 0 && number + 1 == groups_.size()))
        pass_on_columns(results);
    }
  }

 private:
  struct Group {
    std::string draft;  // As in its entry.
    std::vector<Aggregate> aggregates;
  };

  static constexpr std::size_t kRowsAtOnce = 4096;

  const Rule& rule_of(std::string_view draft) const { return *plan_.routes()[engine::ByteReader(draft).number()].rule; }

  Group& group_with(std::string_view key, std::string_view draft) {
    const auto [number, is_new] = keys_.insert(key);
    if (!is_new) return groups_[number];
    Group& group = groups_.emplace_back(Group{std::string(draft), {}});
    const Template& output = *rule_of(draft).output;
    group.aggregates.reserve(output.aggregates.size());
    for (const TemplatePart* call : output.aggregates) group.aggregates.emplace_back(call->function->id);
    return group;
  }

  void merge_group(engine::ByteReader& in) {
    const std::string_view key = in.text();
    for (Aggregate& aggregate : group_with(key, in.text()).aggregates) aggregate.merge(in);
  }

  // A template with nothing but aggregates writes its one line even without a match.
  void add_lines_over_nothing() {
    for (const Route& route : plan_.routes()) {
      if (!route.rule->output->root.hole) continue;
      std::string key;
      std::string draft;
      engine::put_number(key, route.rule->output->number);
      engine::put_number(draft, route.number);
      group_with(key, draft);
    }
  }

  TermValue with_holes_filled(const Template& output, std::string_view draft) {
    if (output.root.hole) return filler_.evaluate(output.root, {});
    engine::ByteReader in(draft);
    in.number();
    const auto kind = static_cast<engine::Kind>(in.number());
    std::vector<Hole> holes(in.count());
    for (Hole& hole : holes) hole = {in.number(), in.number(), static_cast<Setting>(in.number())};
    std::string line;
    std::size_t copied = 0;
    for (const Hole& hole : holes) {
      line += in.rest().substr(copied, hole.offset - copied);
      copied = hole.offset;
      filler_.write(line, *output.holes[hole.number], hole.setting, {});
    }
    return {kind, std::move(line += in.rest().substr(copied))};
  }

  void report(Group& group, Results& results) {
    const Rule& rule = rule_of(group.draft);
    const Template& output = *rule.output;
    values_.resize(output.scopes);
    for (std::size_t at = 0; at < group.aggregates.size(); ++at)
      values_[output.aggregates[at]->scope] = std::move(group.aggregates[at]).result();
    filler_.start_without_match(output, values_);
    if (makes_columns_) return columns_.add_line(rule.name, with_holes_filled(output, group.draft));
    Match line;
    line.rule = rule.name;
    line.node = with_holes_filled(output, group.draft).lay_out(needs.layout(), text_, json_);
    results.report_line(line);
  }

  void pass_on_columns(Results& results) {
    text_.clear();
    columns_.move_to(text_);
    engine::ByteReader in(text_);
    report_columns(in, results);
  }

  // It has one note without hits, as from a gatherer.
  void report_part(Results& results) {
    std::string note(3, '\0');
    for (std::uint32_t number = 0; number < groups_.size(); ++number)
      put_group(note, keys_[number], groups_[number].draft, groups_[number].aggregates);
    results.report_output(seal_for(plan_, note) + note);
  }

  const Plan& plan_;
  Dropped dropped_;
  bool makes_columns_;
  bool defers_aggregates_;
  std::set<NoteEntry> warnings_;
  engine::Interner keys_;
  std::deque<Group> groups_;  // In the order of their first appearance.

  Filler filler_;
  ColumnBuilder columns_;
  std::vector<TermValue> values_;
  std::string text_;
  std::string json_;
};

}  // namespace

std::unique_ptr<Collector> make_template_collector(const Plan& plan, const SearchOptions& options) {
  return std::make_unique<TemplateCollector>(plan, options);
}

std::string_view note_in_part(const Plan& plan, std::string_view part) {
  const std::string_view note = part.substr(std::min(part.size(), sizeof(std::uint64_t)));
  if (!plan.has_templates() || !part.starts_with(seal_for(plan, note)))
    throw OptionError("a part to merge is damaged, or comes from other templates or another version");
  return note;
}

}  // namespace barq::query
