// The workers' half of reporting rows: it hands the rows of each hit to a writer, or adds them to their groups.
//
// Groups are summed up over a whole piece, unless the search may still drop single hits.
#pragma once

#include <set>

#include "query/results/groups.hpp"
#include "query/results/row_writer.hpp"
#include "query/results/template_evaluator.hpp"

namespace barq::query {

// Which hits the search may leave out after they were gathered.
enum class DroppedHits : std::uint8_t { none, later_ones, any };

class RowGatherer : public Gatherer {
 public:
  // A rule without a template has a row for each binding if `takes_bindings` is set, and else its match is the row.
  RowGatherer(std::unique_ptr<RowWriter> writer, engine::Layout layout, DroppedHits dropped, bool takes_bindings)
      : writer_(std::move(writer)),
        dropped_(dropped),
        takes_bindings_(takes_bindings),
        evaluator_(layout.is_text_only) {}

  void start_tree() override;
  void add_hit(const engine::DocumentFormat& format, const Finding& finding, Notes& notes) override;
  void flush(Notes& notes) override;

 private:
  void add_bindings(const Finding& finding);
  void fill_template(const Finding& finding, Notes& notes);
  void add_to_group(const Route& route, const engine::Row& row);
  std::uint32_t group_for(const Route& route, const engine::Row& row);
  void add_to_aggregate(std::uint32_t group, std::uint32_t aggregate, const engine::Value& value);
  bool is_new_warning(NoteEntry warning);
  void add_problem(NoteEntry entry, std::string_view cause);
  const std::string& finish_note(std::uint64_t distance, std::uint32_t rule);

  std::unique_ptr<RowWriter> writer_;
  DroppedHits dropped_;
  bool takes_bindings_;
  TemplateEvaluator evaluator_;
  Groups groups_;
  // The places of the tree in hand that have counted, each with its group and aggregate.
  engine::Interner counted_places_;
  std::set<NoteEntry> warnings_;

  // The next note stands for these hits, and has these entries.
  std::uint64_t hits_ = 0;
  std::string entries_;

  // Working memory.
  std::string note_;
  std::string bytes_;
  engine::Value binding_;
  std::vector<engine::Value> terms_;
};

}  // namespace barq::query
