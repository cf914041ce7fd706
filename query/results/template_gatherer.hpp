// The workers' half of filling templates: it writes the lines of each hit, or adds its rows to their groups.
//
// A note starts as a match's does, with a distance and a rule. Then come the number of hits that it stands for, and its
// entries. Groups are summed up over a whole piece, unless the search may still drop single hits.
#pragma once

#include <set>

#include "engine/base/interner.hpp"
#include "query/results/aggregate.hpp"
#include "query/results/columns.hpp"
#include "query/results/filler.hpp"

namespace barq::query {

// Which hits the search may leave out after they were gathered.
enum class Dropped : std::uint8_t { none, later_ones, any };

enum class NoteEntry : std::uint8_t {
  line,
  columns,
  group,  // Its key; its rule and its draft with the holes; and its aggregates.
  error,
  no_number,  // This and the next are warnings, which are given once.
  cut_path,
  merged_rows,
};

// Writes that entry, and leaves the aggregates as new.
void put_group(std::string& note, std::string_view key, std::string_view draft, std::span<Aggregate> aggregates);

class TemplateGatherer : public Gatherer {
 public:
  TemplateGatherer(engine::Layout layout, Dropped dropped, bool makes_columns)
      : layout_(layout), dropped_(dropped), filler_(layout) {
    if (makes_columns) columns_.emplace(layout);
  }

  void start_tree() override;
  void add_hit(const engine::DocumentFormat& format, const Finding& finding, Notes& notes) override;
  void flush(Notes& notes) override;

 private:
  struct Group {
    std::string draft;  // As in its entry.
    std::vector<Aggregate> aggregates;
    bool is_touched = false;  // Since the last note.
  };

  void write_line(const Rule& rule, const engine::Row& row);
  void add_row(const Rule& rule, const engine::Row& row);
  void add_to_group(const Finding& finding, const engine::Row& row);
  std::uint32_t group_for(const Finding& finding, const engine::Row& row);
  void add_value(std::uint32_t group, std::size_t aggregate, const TermValue& value);
  bool is_new_warning(NoteEntry warning);
  void add_problem(NoteEntry entry, std::string_view cause);
  const std::string& finish_note(std::uint64_t distance, std::uint32_t rule);

  engine::Layout layout_;
  Dropped dropped_;
  Filler filler_;
  std::optional<ColumnBuilder> columns_;  // If it is set, lines go there.
  std::string entries_;
  std::uint64_t hits_ = 0;
  std::set<NoteEntry> warnings_;

  engine::Interner keys_;
  std::vector<Group> groups_;  // By the numbers of their keys.
  std::vector<std::uint32_t> touched_;
  engine::Interner counted_places_;  // In the tree in hand, each with its group and aggregate.

  // Working memory.
  std::string note_;
  std::string text_;
  std::string json_;
  std::vector<Hole> holes_;
  std::vector<TermValue> fields_;
};

}  // namespace barq::query
