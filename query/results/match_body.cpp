#include "query/results/match_body.hpp"

#include "engine/base/unreachable.hpp"
#include "engine/io/bytes.hpp"
#include "engine/text/json_indenter.hpp"
#include "engine/text/json_strings.hpp"
#include "query/plan/describe.hpp"

namespace barq::query {
namespace {

using engine::Kind;
using engine::Node;
using engine::Op;
using engine::Tree;

// A type code for a string that needs no escapes. Its note has only the JSON, and the text is that without the quotes.
constexpr std::uint64_t kPlainString = 0x7F;
constexpr std::uint64_t kAbsent = 0x7E;  // The code of an absent value has no text after it.

// Fills the caller's value, since copying one whose fields were just stored stalls the processor.
inline void take_value_into(Value& value, std::uint64_t type, engine::ByteReader& in) {
  if (type == kAbsent) {
    value = {};
    return;
  }
  const std::string_view text = in.text();
  const std::string_view json = type == kPlainString ? text : in.text();
  value.type = type == kPlainString ? Value::Type::string : static_cast<Value::Type>(type);
  value.text = type == kPlainString ? text.substr(1, text.size() - 2) : text;
  value.json = json.empty() ? text : json;
}

Edit::Action action_of(const Tree& tree, const engine::Difference& edit) {
  const bool has_name = tree.kind(edit.node) == Kind::key || tree.kind(edit.node) == Kind::element;
  switch (edit.action) {
    case engine::Difference::Action::relabel: return has_name ? Edit::Action::rename : Edit::Action::replace;
    case engine::Difference::Action::remove: return Edit::Action::remove;
    case engine::Difference::Action::insert: return Edit::Action::insert;
  }
  engine::unreachable();
}

void append_step_to_missing_item(std::string& path, const engine::DocumentFormat& format, const engine::Pattern& item,
                                 std::uint64_t siblings_before) {
  if (item.is_container_of(Kind::element))
    return format.append_missing_step(path, Kind::element, name_text(*item.name()), siblings_before);
  const bool is_text = item.op() == Op::literal || item.op() == Op::comparison || item.op() == Op::type;
  format.append_missing_step(path, is_text ? Kind::string : Kind::hole, {}, siblings_before);
}

}  // namespace

// JSON that is the same as the text is left out.
void put_value(std::string& out, const Value& value) {
  engine::put_number(out, static_cast<std::uint64_t>(value.type));
  engine::put_text(out, value.text);
  engine::put_text(out, value.json.data() == value.text.data() ? std::string_view() : value.json);
}

Value take_value(engine::ByteReader& in) {
  Value value;
  take_value_into(value, in.number(), in);
  return value;
}

Value::Type type_of(Kind kind) {
  switch (kind) {
    case Kind::object: return Value::Type::object;
    case Kind::array: return Value::Type::array;
    case Kind::element: return Value::Type::element;
    case Kind::string: return Value::Type::string;
    case Kind::number: return Value::Type::number;
    case Kind::boolean: return Value::Type::boolean;
    case Kind::null: return Value::Type::null;
    case Kind::bar:
    case Kind::key:
    case Kind::hole:
    case Kind::hole_bar: break;
  }
  engine::unreachable();
}

Value ValueWriter::render(const engine::Value& value, engine::NonFinite in_text) {
  text_.clear();
  json_.clear();
  if (value.kind() == Kind::string || value.kind() == Kind::element) {
    if (value.kind() == Kind::element) engine::append_markup(text_, value, layout_);
    const std::string_view text = value.kind() == Kind::string ? value.text() : text_;
    text::append_json_string(json_, text);
    return {type_of(value.kind()), text, json_};
  }
  if (engine::append_json(text_, value, in_text) && in_text == engine::NonFinite::as_word)
    engine::append_json(json_, value);
  if (layout_.is_pretty) {
    for (std::string* written : {&text_, &json_}) text::JsonIndenter().append(*written, std::exchange(*written, {}));
  }
  return {value.is_absent() ? Value::Type::null : type_of(value.kind()), text_, json_.empty() ? text_ : json_};
}

void MatchGatherer::add_hit(const engine::DocumentFormat& format, const Finding& finding, Notes& notes) {
  note_.clear();
  engine::put_number(note_, static_cast<std::uint64_t>(finding.distance));
  engine::put_number(note_, finding.route.number);
  writes_node_ ? write_value(finding.value) : engine::put_number(note_, kAbsent);
  // The number of bound values, with `merges_rows` as the lowest bit.
  engine::put_number(note_, 2 * finding.bindings.size() + (finding.merges_rows ? 1 : 0));
  for (const engine::Value& value : finding.bindings) write_value(value);
  engine::put_number(note_, finding.edits.size());
  if (!finding.edits.empty()) paths_.start(format, finding.value.tree(), finding.value.node());
  for (const engine::Difference& edit : finding.edits) write_edit(format, finding.value.tree(), edit);
  notes.add({finding.value.node()}, note_);
}

void MatchGatherer::write_value(const engine::Value& value) {
  if (value.is_absent()) return engine::put_number(note_, kAbsent);
  if (value.kind() != Kind::string || text::may_need_escapes(value.text()))
    return put_value(note_, values_.render(value));
  engine::put_number(note_, kPlainString);
  engine::put_number(note_, value.text().size() + 2);
  (note_ += '"').append(value.text()) += '"';
}

void MatchGatherer::write_edit(const engine::DocumentFormat& format, const Tree& tree, const engine::Difference& edit) {
  const Edit::Action action = action_of(tree, edit);
  const bool removes = action == Edit::Action::remove;
  const bool inserts = action == Edit::Action::insert;
  const bool is_member = removes ? edit.pattern->op() == Op::member : tree.kind(edit.node) == Kind::key;
  engine::put_number(note_, static_cast<std::uint64_t>(action));
  engine::put_number(note_, static_cast<std::uint64_t>(edit.cost));
  std::string path(paths_.path_to(edit.node));
  if (removes && is_member) format.append_key_step(path, name_text(*edit.pattern->name()));
  if (removes && !is_member) append_step_to_missing_item(path, format, *edit.pattern, edit.index);
  engine::put_text(note_, path);
  engine::put_number(note_, (removes || inserts) && !is_member ? edit.index + std::uint64_t{1} : 0);
  if (action == Edit::Action::rename) {
    engine::put_text(note_, name_text(*edit.pattern));
    const std::string name = written_name(tree, edit.node);
    std::string json;
    text::append_json_string(json, name);
    put_value(note_, {Value::Type::string, name, json});
    return;
  }
  engine::put_text(note_, inserts ? "" : pattern_text(is_member ? *edit.pattern->member().value : *edit.pattern));
  const Node shown = is_member ? edit.node + 1 : edit.node;
  write_value({tree, removes ? engine::kNoNode : shown});
}

MatchReader::Head MatchReader::head_of(std::string_view note) {
  engine::ByteReader in(note);
  return {in.number(), in.small_number()};
}

const Match& MatchReader::read(std::string_view file, const Place& place, std::string_view note) {
  engine::ByteReader in(note);
  match_.distance = in.number();
  const Rule& rule = *plan_.routes()[in.number()].rule;
  match_.file = file;
  match_.record = place.record;
  match_.line = place.line;
  match_.path = place.path;
  match_.rule = rule.name;
  match_.parts = place.parts;
  take_value_into(match_.node, in.number(), in);
  if (match_.parts != nullptr) match_.node = {match_.node.type, {}, {}};
  read_bindings(rule, in);
  read_edits(in);
  return match_;
}

void MatchReader::read_bindings(const Rule& rule, engine::ByteReader& in) {
  const std::uint64_t head = in.number();
  match_.merges_rows = head % 2 != 0;
  std::size_t values = head / 2;
  if (variables_.size() < values) variables_.resize(values);
  bindings_.clear();
  for (Variable* next = variables_.data(); values > 0; values -= rule.variables.size()) {
    const Variable* const first = next;
    for (const std::string& name : rule.variables) {
      const std::uint64_t type = in.number();
      if (type == kAbsent) continue;
      next->name = name;
      take_value_into(next++->value, type, in);
    }
    bindings_.emplace_back(first, next);
  }
  match_.bindings = bindings_;
}

void MatchReader::read_edits(engine::ByteReader& in) {
  edits_.clear();
  edits_.resize(in.count());
  edit_paths_.resize(edits_.size());
  for (std::size_t at = 0; at < edits_.size(); ++at) {
    Edit& edit = edits_[at];
    edit.action = static_cast<Edit::Action>(in.number());
    edit.cost = in.number();
    edit.path = edit_paths_[at].assign(match_.path).append(in.text());
    if (const std::uint64_t index = in.number(); index > 0) edit.index = index - 1;
    edit.from = in.text();
    edit.to = take_value(in);
  }
  match_.edits = edits_;
}

}  // namespace barq::query
