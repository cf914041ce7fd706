// Fills a template in. Whatever a value holds, it is escaped for the place where it lands, or refused with a RowError.
#pragma once

#include <utility>

#include "query/results/match_rows.hpp"
#include "query/results/term_value.hpp"
#include "query/run/collector.hpp"

namespace barq::query {

// Where a part is written.
enum class Setting : std::uint8_t { json, json_string, content, text_in_content, attribute, plain_text, printed_line };

// Where a part with aggregates belongs in a line that was written without it.
struct Hole {
  std::size_t offset;
  std::size_t number;
  Setting setting;
};

// For an edit: the document that the text will stand in.
class Surroundings {
 public:
  // Appends a value as the source spells it, or returns false. `declared` is what the template declares around it.
  virtual bool append_spelling(std::string& out, engine::Value value, Setting setting,
                               const engine::Declarations& declared) = 0;
  virtual bool declares(std::string_view prefix) = 0;

 protected:
  ~Surroundings() = default;
};

// It holds working memory, so each thread needs its own. It may throw engine::WorkLimitExceeded too.
class Filler {
 public:
  explicit Filler(engine::Layout layout) : layout_(layout) {}

  // All other calls are about this match, until the next. The arguments must last meanwhile.
  void start(const Template& output, const Finding& finding, Notes& notes);
  // For what is written from now on, until the next match.
  void write_for(Surroundings* surroundings) { surroundings_ = surroundings; }
  MatchRows& rows() { return rows_; }

  TermValue evaluate(const TemplatePart& part, const engine::Row& row);
  void write(std::string& out, const TemplatePart& part, Setting setting, const engine::Row& row);

  // For a template with aggregates: the line for a row, without the parts that must wait for the end;
  TermValue draft(const engine::Row& row, std::vector<Hole>& holes);
  // and a text that two rows share only if those lines are equal.
  void append_group_key(std::string& out, const engine::Row& row);

  // Whether a path has selected more than the one value that it gives, since this was last asked. That is looked for
  // only where all were most likely meant: beside an aggregate, and in `[PATH]`.
  bool take_cut_path() { return std::exchange(has_cut_path_, false); }
  void forget_cut_path() { has_cut_path_ = false; }

  // At the end there is no match, and the aggregates have these values, by the numbers of their scopes.
  void start_without_match(const Template& output, std::span<const TermValue> aggregates);

 private:
  using Part = TemplatePart;

  TermValue value_of_variable(const Part& variable, const engine::Row& row) const;
  TermValue evaluate_apart(const Part& part, const engine::Row& row);
  TermValue call(const Part& part, const engine::Row& row);
  TermValue select(const Path& path);
  void write_value(std::string& out, const Part& part, Setting setting, const engine::Row& row);
  void write_pieces(std::string& out, const Part& text, Setting setting, const engine::Row& row);
  void write_object(std::string& out, const Part& object, const engine::Row& row);
  void write_items(std::string& out, std::span<const Part> items, Setting setting, const engine::Row& row);
  void write_element(std::string& out, const Part& element, const engine::Row& row);
  void write_attributes(std::string& out, const Part& element, const engine::Row& row);
  void write_text(std::string& out, std::string_view text, Setting setting) const;
  std::string xml_name(const Part& name, const engine::Declarations& declared, const engine::Row& row);
  bool has_present_variable(const Part& part, const engine::Row& row);

  engine::Layout layout_;
  const Template* output_ = nullptr;
  const Finding* finding_ = nullptr;
  Notes* notes_ = nullptr;
  MatchRows rows_;
  PathEvaluator paths_;
  std::span<const TermValue> aggregates_;
  std::vector<Hole>* holes_ = nullptr;              // Set while a line is drafted.
  const engine::Declarations* declared_ = nullptr;  // Around the content that is being written.
  Surroundings* surroundings_ = nullptr;
  bool is_for_key_ = false;
  std::vector<Hole> holes_of_key_;
  const Path* lone_item_ = nullptr;
  bool has_cut_path_ = false;
};

}  // namespace barq::query
