// Turns an operation at a place in a tree into changes to the text. There is one kind for each format.
#pragma once

#include "engine/io/character_set.hpp"
#include "engine/value/writers.hpp"
#include "query/results/template_evaluator.hpp"
#include "query/rewrite/match_changes.hpp"

namespace barq::query {

// Each thread needs its own change maker.
class ChangeMaker : public EditSurroundings, public engine::SourceSpelling {
 public:
  // The evaluator has started on the operation's template.
  struct Request {
    const Finding& finding;
    const Operation& operation;
    engine::Subject place;
    const engine::Row& row;
    TemplateEvaluator& evaluator;
    MatchChanges& changes;
  };

  explicit ChangeMaker(std::string encoding) : character_set_(std::move(encoding)) {}
  virtual ~ChangeMaker() = default;

  // The source must last until the next start.
  virtual void start(const SourceTree& source) { source_ = &source; }

  virtual void start_match() {}
  // Operations that set a member come last. Throws ValueError.
  void make(const Request& request);
  // No change to this value or inside it starts earlier.
  std::uint64_t start_of(engine::Node value) { return locate(value).site.begin; }
  // Gives the warning for a container that would have a name twice, or throws ValueError if the format forbids that.
  virtual std::string warning_for_repeated(const std::string& name) const = 0;

 protected:
  // Fills in the target, the site, the value, and the range that a new value would take.
  virtual Change locate(engine::Node value) = 0;

  virtual void replace(engine::Node value) = 0;
  virtual void rename(engine::Node node) = 0;
  virtual void set(engine::Node container) = 0;
  virtual void insert_next_to(engine::Node item, Change::Action side) = 0;
  virtual void insert_at_end(engine::Node container, bool is_first) = 0;
  // Edits a text, comment or instruction that XPath has selected, and that has no node.
  virtual void edit_aside(std::uint64_t offset) = 0;

  // Locates a value that must have bytes of its own.
  Change change_to(engine::Node value, Change::Action action);
  void add(Change change) const { request_->changes.add(std::move(change)); }
  // The name that a member has once the match's other changes are made.
  std::string name_after(engine::Node key);
  engine::Node parent_of_key(engine::Node key) const;
  void add_item(Change change, std::string text) const;

  const TemplatePart& root() const { return request_->operation.output->root; }
  engine::Value value_of(const TemplatePart& part) {
    return request_->evaluator.evaluate_for_edit(part, request_->row, *this);
  }
  std::string written(const TemplatePart& part, Setting setting);
  std::string written_name(const TemplatePart& part);

  const engine::Tree& tree() const { return source_->tree; }
  TextView& text() const { return source_->text; }
  bool is_record(engine::Node value) const { return value == 0 && source_->outer == nullptr; }
  bool has_key(engine::Node value) const { return value > 0 && tree().kind(value - 1) == engine::Kind::key; }

  const SourceTree* source_ = nullptr;
  const Request* request_ = nullptr;
  engine::CharacterSet character_set_;
};

constexpr const char* kNoOwnBytes =
    "this cannot be edited, since it has no bytes of its own: it comes from a DTD, or from a string that is unpacked";

std::unique_ptr<ChangeMaker> make_change_maker(const engine::DocumentFormat& format, std::string encoding);
std::unique_ptr<ChangeMaker> make_json_change_maker(std::string encoding);
std::unique_ptr<ChangeMaker> make_xml_change_maker(std::string encoding);

}  // namespace barq::query
