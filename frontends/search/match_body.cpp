#include "frontends/search/match_body.hpp"

#include "frontends/input/bytes.hpp"
#include "query/describe.hpp"
#include "text/json_strings.hpp"

namespace barq::front {
namespace {

using engine::Kind;
using engine::Node;
using engine::Op;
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

}  // namespace

Value BodyWriter::render(const DocumentFormat& format, engine::Value value) {
  text_.clear();
  json_.clear();
  if (value.kind() == Kind::string) {
    text::append_json_string(json_, value.text());
    return {Value::Type::string, value.text(), json_};
  }
  format.write(value.tree(), value.node(), text_, json_);
  return {type_of(value.kind()), text_, json_.empty() ? text_ : json_};
}

void BodyWriter::write_value(std::string& out, const Tree& tree, engine::Subject subject) {
  put_value(out, render(*format_, {tree, subject}));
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
  const bool is_member = removes ? edit.pattern->op() == Op::member : kind == Kind::key;
  if (removes && is_member) format_->append_key_step(path, query::name_text(*edit.pattern->name()));
  if (removes && !is_member) format_->append_missing_step(path, *edit.pattern, edit.index);
  put_text(out, path);
  put_number(out, (removes || inserts) && !is_member ? edit.index + std::uint64_t{1} : 0);
  if (renames) {
    put_text(out, query::name_text(*edit.pattern));
    return write_name(out, tree, edit.node);
  }
  put_text(out, inserts ? "" : query::pattern_text(is_member ? *edit.pattern->member().value : *edit.pattern));
  removes ? put_value(out, {}) : write_value(out, tree, is_member ? edit.node + 1 : edit.node);
}

void BodyWriter::write(std::string& out, query::Runner& runner, const DocumentFormat& format, const Tree& tree,
                       const query::Hit& hit, const Details& details) {
  format_ = &format;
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
  paths_.start(format, tree, hit.node);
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
