// Values as JSON and as text. The parts that are views go to the writer of trees.
#include "engine/formats/json/json_writer.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/value/writers.hpp"

namespace barq::engine {
namespace {

bool is_built_json(const Value& value) {
  return value.is_built() && (value.kind() == Kind::object || value.kind() == Kind::array);
}

bool append_json_leaf(std::string& out, const Value& value, NonFinite non_finite, SourceSpelling* source) {
  if (source != nullptr && value.is_view() && source->append_spelling(out, value, SourceSpelling::Setting::json, {}))
    return false;
  if (value.kind() == Kind::string) {
    text::append_json_string(out, value.text());
    return false;
  }
  std::string room;
  if (value.kind() == Kind::element) {
    append_markup(room, value);
    text::append_json_string(out, room);
    return false;
  }
  if (is_container(value.kind()))
    return append_json(out, value.tree(), value.node(), non_finite == NonFinite::as_string);
  const std::string_view text = value.is_absent() ? "null" : value.text(room);
  const bool is_non_finite = value.kind() == Kind::number && !text::is_digit(text.back());
  if (is_non_finite && non_finite == NonFinite::as_string) {
    text::append_json_string(out, text);
  } else {
    out += text;
  }
  return is_non_finite;
}

// A built container that is being written, and how many of its children have been.
struct JsonCursor {
  const Value* container;
  std::size_t next = 0;

  bool is_object() const { return container->kind() == Kind::object; }
  bool is_done() const {
    return next == (is_object() ? container->built_members().size() : container->built_items().size());
  }

  const Value& start_child(std::string& out) {
    if (next > 0) out += ',';
    if (!is_object()) return container->built_items()[next++];
    const Member& member = container->built_members()[next++];
    text::append_json_string(out, member.key.text());
    out += ':';
    return member.value;
  }
};

}  // namespace

bool append_json(std::string& out, const Value& value, NonFinite non_finite, SourceSpelling* source) {
  if (!is_built_json(value)) return append_json_leaf(out, value, non_finite, source);
  bool has_non_finite = false;
  std::vector<JsonCursor> around;
  JsonCursor cursor{&value};
  out += cursor.is_object() ? '{' : '[';
  for (;;) {
    if (cursor.is_done()) {
      out += cursor.is_object() ? '}' : ']';
      if (around.empty()) return has_non_finite;
      cursor = around.back();
      around.pop_back();
    } else if (const Value& child = cursor.start_child(out); is_built_json(child)) {
      around.push_back(std::exchange(cursor, {&child}));
      out += cursor.is_object() ? '{' : '[';
    } else if (child.kind() == Kind::string && source == nullptr) {
      text::append_json_string(out, child.text());
    } else if (append_json_leaf(out, child, non_finite, source)) {
      has_non_finite = true;
    }
  }
}

void append_text(std::string& out, const Value& value) {
  if (value.kind() == Kind::element) return append_markup(out, value, {.is_text_only = true});
  if (value.kind() == Kind::string) {
    out += value.text();
  } else if (!value.is_absent()) {
    append_json(out, value, NonFinite::as_word);
  }
}

}  // namespace barq::engine
