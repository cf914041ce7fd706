#include "frontends/search/match_body.hpp"

#include "frontends/input/bytes.hpp"
#include "frontends/json/json_writer.hpp"
#include "frontends/xml/xml_writer.hpp"
#include "query/describe.hpp"
#include "text/json_strings.hpp"

namespace barq::front {
namespace {

using engine::Kind;
using engine::Node;
using engine::Op;
using engine::Pattern;
using engine::Tree;

Value::Type type_of(Kind kind) {
  switch (kind) {
    case Kind::object: return Value::Type::object;
    case Kind::array: return Value::Type::array;
    case Kind::element: return Value::Type::element;
    case Kind::string: return Value::Type::string;
    case Kind::number: return Value::Type::number;
    case Kind::boolean: return Value::Type::boolean;
    default: return Value::Type::null;
  }
}

// JSON that is the same as the text is left out.
void put_value(std::string& out, const Value& value) {
  put_number(out, static_cast<std::uint64_t>(value.type));
  put_text(out, value.text);
  put_text(out, value.json.data() == value.text.data() ? std::string_view() : value.json);
}

Value take_value(ByteReader& in) {
  const auto type = static_cast<Value::Type>(in.number());
  const std::string_view text = in.text();
  const std::string_view json = in.text();
  return {type, text, json.empty() ? text : json};
}

// The step that a part of the pattern would have in the document.
void append_missing_step(std::string& path, const Pattern& missing, std::uint32_t index, bool is_xml) {
  if (missing.op() == Op::member) return append_key_step(path, query::name_text(*missing.name()), is_xml);
  if (!is_xml) return append_counted_step(path, {}, index);
  path += '/';
  if (missing.is_container_of(Kind::element)) {
    path += query::name_text(*missing.name());
  } else {
    const bool is_text = missing.op() == Op::literal || missing.op() == Op::comparison || missing.op() == Op::type;
    path += is_text ? "text()" : "node()";
  }
}

}  // namespace

Value BodyWriter::render(const Tree& tree, engine::Subject subject) {
  const Kind kind = subject_kind(tree, subject);
  const Node node = engine::node_of(subject);
  text_.clear();
  json_.clear();
  if (kind == Kind::string || kind == Kind::element) {
    if (kind == Kind::element) append_markup(text_, tree, node);
    const std::string_view text = kind == Kind::element ? text_ : tree.text(node);
    text::append_json_string(json_, text);
    return {type_of(kind), text, json_};
  }
  if (!append_json(text_, tree, node, false)) return {type_of(kind), text_, text_};
  append_json(json_, tree, node, true);
  return {type_of(kind), text_, json_};
}

void BodyWriter::write_value(std::string& out, const Tree& tree, engine::Subject subject) {
  put_value(out, render(tree, subject));
}

void BodyWriter::write_name(std::string& out, const Tree& tree, Node node) {
  text_ = written_name(tree, node);
  json_.clear();
  text::append_json_string(json_, text_);
  put_value(out, {Value::Type::string, text_, json_});
}

void BodyWriter::write_edit(std::string& out, const Tree& tree, const engine::Edit& edit) {
  using Engine = engine::Edit::Action;
  const Kind kind = tree.kind(edit.node);
  const bool renames = edit.action == Engine::relabel && (kind == Kind::key || kind == Kind::element);
  const bool removes = edit.action == Engine::remove;
  const bool inserts = edit.action == Engine::insert;
  using enum Edit::Action;
  put_number(out, static_cast<std::uint64_t>(renames ? rename : removes ? remove : inserts ? insert : replace));
  put_number(out, static_cast<std::uint64_t>(edit.cost));
  std::string path(paths_.path_to(edit.node));
  if (removes) append_missing_step(path, *edit.pattern, edit.index, tree.is_xml());
  put_text(out, path);
  const bool is_member = removes ? edit.pattern->op() == Op::member : kind == Kind::key;
  put_number(out, (removes || inserts) && !is_member ? edit.index + std::uint64_t{1} : 0);
  if (renames) {
    put_text(out, query::name_text(*edit.pattern));
    return write_name(out, tree, edit.node);
  }
  put_text(out, inserts ? "" : query::pattern_text(is_member ? *edit.pattern->member().value : *edit.pattern));
  removes ? put_value(out, {}) : write_value(out, tree, is_member ? edit.node + 1 : edit.node);
}

void BodyWriter::write(std::string& out, query::Runner& runner, const Tree& tree, const query::Hit& hit,
                       const Details& details) {
  details.node ? write_value(out, tree, hit.node) : put_value(out, {});
  const auto bindings = details.bindings ? runner.bindings(hit) : std::vector<engine::Binding>();
  put_number(out, bindings.size());
  for (const engine::Binding& binding : bindings) {
    for (const engine::Subject subject : binding) {
      put_number(out, subject == engine::kNoNode ? 0 : 1);
      if (subject != engine::kNoNode) write_value(out, tree, subject);
    }
  }
  const auto edits = details.edits && hit.distance > 0 ? runner.alignment(hit).edits : std::vector<engine::Edit>();
  put_number(out, edits.size());
  paths_.start(tree, hit.node);
  for (const engine::Edit& edit : edits) write_edit(out, tree, edit);
}

void BodyReader::read(std::string_view body, const query::Rule& rule, Match& match) {
  ByteReader in(body);
  match.node = take_value(in);
  variables_.clear();
  binding_sizes_.assign(in.count(), 0);
  for (std::size_t& size : binding_sizes_) {
    for (const std::string& name : rule.variables) {
      if (in.number() == 0) continue;
      variables_.push_back({name, take_value(in)});
      ++size;
    }
  }
  bindings_.clear();
  const Variable* next = variables_.data();
  for (const std::size_t size : binding_sizes_) bindings_.emplace_back(std::exchange(next, next + size), size);
  match.bindings = bindings_;

  edits_.assign(in.count(), {});
  edit_paths_.resize(edits_.size());
  for (std::size_t at = 0; at < edits_.size(); ++at) {
    Edit& edit = edits_[at];
    edit.action = static_cast<Edit::Action>(in.number());
    edit.cost = in.number();
    edit.path = edit_paths_[at].assign(match.path).append(in.text());
    if (const std::uint64_t index = in.number(); index > 0) edit.index = index - 1;
    edit.from = in.text();
    edit.to = take_value(in);
  }
  match.edits = edits_;
}

}  // namespace barq::front
