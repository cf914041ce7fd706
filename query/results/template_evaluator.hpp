// Works out the value of a template for one row. It writes nothing: the value goes to a writer, a group or an edit.
#pragma once

#include <map>
#include <tuple>

#include "query/results/match_rows.hpp"
#include "query/run/collector.hpp"

namespace barq::query {

// The document that an edit's new value will stand in.
class EditSurroundings {
 public:
  virtual bool declares(std::string_view prefix) = 0;

 protected:
  ~EditSurroundings() = default;
};

// An evaluator holds working memory, so each thread needs its own. Its calls throw engine::ValueError if a value does
// not fit its place, and may throw engine::WorkLimitExceeded.
class TemplateEvaluator {
 public:
  // With `prints_text_only`, a variable in --print gives an element's text, and not its markup.
  explicit TemplateEvaluator(bool prints_text_only = false) : prints_text_only_(prints_text_only) {}

  // All other calls are about this match, until the next start. The arguments must last meanwhile.
  void start(const Template& output, const Finding& finding, Notes& notes);
  MatchRows& rows() { return rows_; }

  // The value of the whole template, which lasts until the next call. That of --print is the array of its pieces.
  const engine::Value& line(const engine::Row& row);
  engine::Value evaluate(const TemplatePart& part, const engine::Row& row);
  // The same for an edit. A string then remembers its pieces, so that each can be copied as the source spells it.
  engine::Value evaluate_for_edit(const TemplatePart& part, const engine::Row& row, EditSurroundings& surroundings);
  // The place in the document of the value that was evaluated last, or of the one that it was computed from.
  engine::Subject last_place() const { return origin_.place; }

  engine::Value value_of(const GroupTerm& term, const engine::Row& row);
  // The line of a group, which needs no match. The aggregates stand by the numbers of their scopes.
  const engine::Value& line_of_group(const Template& output, std::span<const engine::Value> group_terms,
                                     std::span<const engine::Value> aggregates);

  // Whether a path that warns of more values has had more, since the start.
  bool has_cut_path() const { return has_cut_path_; }

 private:
  using Part = TemplatePart;

  // The variable or path that a value comes from, and what that stands for.
  struct Origin {
    const Part* part = nullptr;
    engine::Subject place = engine::kNoNode;
  };

  engine::Value found_at(const Part& part, engine::Subject place);
  engine::Value select(const Part& path);
  engine::Value call(const Part& part, const engine::Row& row);
  engine::Value first_present(const Part& fallback, const engine::Row& row);
  engine::Value build(const Part& part, const engine::Row& row);
  void fill_container(engine::Value& container, const Part& part, const engine::Row& row);
  void fill_element(engine::Value& element, const Part& part, const engine::Row& row);
  void add_content(engine::Value& element, const Part& part, const engine::Row& row);
  engine::Value joined(std::vector<engine::Value>& pieces) const;
  engine::Value converted(engine::Value value, TermUse use) const;
  engine::Value xml_name(const Part& name, const Part& element, const engine::Row& row);
  template <class Visit>
  void for_each_item(const Part& item, const engine::Row& row, const Visit& visit);
  bool has_present_variable(const Part& part, const engine::Row& row);

  bool prints_text_only_;
  const Template* output_ = nullptr;
  const Finding* finding_ = nullptr;
  Notes* notes_ = nullptr;
  EditSurroundings* surroundings_ = nullptr;
  MatchRows rows_;
  engine::Value line_;
  Origin origin_;

  // A match may have many rows, so what they share is worked out once: the node that each path selects, and what a
  // function gives for a large value.
  PathEvaluator paths_;
  std::vector<std::optional<engine::Node>> selected_;
  std::map<std::tuple<const Part*, const Part*, engine::Subject>, engine::Value> computed_;
  bool has_cut_path_ = false;

  // These are set while the line of a group is made.
  std::span<const engine::Value> group_terms_;
  std::span<const engine::Value> aggregates_;
};

}  // namespace barq::query
