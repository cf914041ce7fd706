#include "query/results/row_collector.hpp"

#include "engine/index/checked_bytes.hpp"
#include "query/results/row_gatherer.hpp"
#include "query/results/template_needs.hpp"

namespace barq::query {
namespace {

// The checksum that stands before the note in a part. It ties the part to the templates, and to the form of notes.
std::string seal_for(const Plan& plan, std::string_view note) {
  constexpr std::uint64_t kNoteForm = 2;
  std::string source(version());
  engine::put_number(source, kNoteForm);
  for (const Route& route : plan.routes()) {
    engine::put_number(
        source, 2 * route.rule->output->number + (route.rule->output->style == Template::Style::document ? 1 : 0));
    engine::put_text(source, route.rule->output->text);
  }
  std::string seal;
  engine::append_raw(seal, engine::checksum(note, engine::checksum(source)));
  return seal;
}

class RowCollector : public Collector {
 public:
  RowCollector(const Plan& plan, const SearchOptions& options, const Needs& own, RowWriterFactory make_writer)
      : Collector(own),
        plan_(plan),
        dropped_(plan.top() > 0         ? DroppedHits::any
                 : options.max_per_file ? DroppedHits::later_ones
                                        : DroppedHits::none),
        defers_aggregates_(options.defers_aggregates && plan.has_templates()),
        make_writer_(std::move(make_writer)),
        writer_(make_writer_()),
        evaluator_(needs.layout().is_text_only) {}

  std::unique_ptr<Gatherer> make_gatherer() override {
    return std::make_unique<RowGatherer>(make_writer_(), needs.layout(), dropped_, needs.details.bindings);
  }

  void merge(const Place& place, std::string_view note, Results& results) override {
    engine::ByteReader in(note);
    line_.distance = in.number();
    line_.rule = plan_.routes()[in.number()].rule->name;
    line_.file = results.file();
    line_.record = place.record;
    line_.line = place.line;
    line_.path = place.path;
    results.count(in.number());
    report_entries(in, results);
  }

  void finish(Results& results) override {
    results.return_to_file({});
    if (defers_aggregates_) return report_part(results);
    begin_groups_over_nothing();
    line_ = {};
    const std::span<const std::uint32_t> groups = groups_.begun();
    for (std::size_t at = 0; at < groups.size() && !results.is_stopped(); ++at) {
      constexpr std::size_t kRowsAtOnce = 4096;
      write_group(groups_[groups[at]], results);
      if ((at + 1) % kRowsAtOnce == 0 || at + 1 == groups.size()) writer_->flush(entries_);
      engine::ByteReader in(entries_);
      report_entries(in, results);
      entries_.clear();
    }
    writer_->finish(results);
  }

 private:
  void report_entries(engine::ByteReader& in, Results& results) {
    line_.merges_rows = false;
    while (!in.rest().empty() && !results.is_stopped()) {
      switch (const auto entry = static_cast<NoteEntry>(in.number()); entry) {
        case NoteEntry::merged_rows: line_.merges_rows = true; break;
        case NoteEntry::rows: report_rows(in, results); break;
        case NoteEntry::groups: groups_.merge(in, plan_); break;
        case NoteEntry::error: results.report_error(std::string(in.text()), line_.line, 0); break;
        case NoteEntry::no_number:
        case NoteEntry::cut_path:
          const std::string cause(in.text());
          if (warnings_.insert(entry).second) results.report_warning(InputError(cause, {results.file(), line_.line}));
      }
    }
  }

  void report_rows(engine::ByteReader& in, Results& results) {
    try {
      writer_->report(in, line_, results);
    } catch (const engine::ValueError& error) {
      results.report_error(error.cause, line_.line, 0);
    }
  }

  // A template with nothing but aggregates writes its one line even without a match.
  void begin_groups_over_nothing() {
    std::string key;
    for (const Route& route : plan_.routes()) {
      const Template* const output = route.rule->output.get();
      if (output == nullptr || output->aggregates.empty() || !output->group_terms.empty()) continue;
      Groups::start_key(key, *output);
      if (const std::uint32_t number = groups_.number_of(key); groups_[number].route == nullptr)
        groups_.begin(number, route, {});
    }
  }

  void write_group(const Group& group, Results& results) {
    const Rule& rule = *group.route->rule;
    const Template& output = *rule.output;
    unpacker_.clear();
    terms_.clear();
    for (engine::ByteReader in(group.terms); !in.rest().empty();) terms_.push_back(unpacker_.unpack(in));
    aggregates_.resize(output.scopes);
    for (std::size_t at = 0; at < group.aggregates.size(); ++at)
      aggregates_[output.aggregates[at]->scope] = group.aggregates[at]->result(unpacker_);
    line_.rule = rule.name;
    try {
      writer_->write(rule, evaluator_.line_of_group(output, terms_, aggregates_), entries_);
    } catch (const engine::ValueError& error) {
      results.report_error(error.cause, 0, 0);
    }
  }

  // A part is one note without hits, as from a gatherer.
  void report_part(Results& results) {
    std::string note(3, '\0');
    start_entry(note, NoteEntry::groups);
    groups_.move_to(note);
    results.report_output(seal_for(plan_, note) + note);
  }

  const Plan& plan_;
  DroppedHits dropped_;
  bool defers_aggregates_;
  RowWriterFactory make_writer_;
  std::unique_ptr<RowWriter> writer_;
  Groups groups_;
  std::set<NoteEntry> warnings_;
  Match line_;  // The line is reused, since zeroing a new one for each note is slow.

  // Working memory for the lines of groups.
  TemplateEvaluator evaluator_;
  engine::Unpacker unpacker_;
  std::vector<engine::Value> terms_;
  std::vector<engine::Value> aggregates_;
  std::string entries_;
};

}  // namespace

std::unique_ptr<Collector> make_row_collector(const Plan& plan, const SearchOptions& options, const Needs& needs,
                                              RowWriterFactory make_writer) {
  return std::make_unique<RowCollector>(plan, options, needs, std::move(make_writer));
}

std::unique_ptr<Collector> make_template_collector(const Plan& plan, const SearchOptions& options) {
  const Needs needs = needs_of_templates(plan, options);
  return make_row_collector(plan, options, needs, [report = options.report, layout = needs.layout()] {
    return report == Report::columns ? make_column_writer(layout) : make_document_writer(layout);
  });
}

std::string_view note_in_part(const Plan& plan, std::string_view part) {
  const std::string_view note = part.substr(std::min(part.size(), sizeof(std::uint64_t)));
  if (!plan.has_templates() || !part.starts_with(seal_for(plan, note)))
    throw OptionError("a part to merge is damaged, or comes from other templates or another version");
  return note;
}

}  // namespace barq::query
