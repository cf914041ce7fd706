#include "engine/unreachable.hpp"
#include "frontends/editing/change_maker.hpp"
#include "frontends/editing/json_tokens.hpp"
#include "text/ascii.hpp"
#include "text/json_strings.hpp"
#include "text/utf8.hpp"

namespace barq::front {
namespace {

using engine::Kind;
using engine::Node;

class JsonChangeMaker final : public ChangeMaker {
 public:
  using ChangeMaker::ChangeMaker;

  bool append_spelling(std::string& out, engine::Value value, Setting setting,
                       const engine::Declarations& /*declared*/) override {
    if (setting != Setting::json || engine::is_name(value.subject()) || !is_spelt_as_itself(value.node())) return false;
    text().append_to(out += kVerbatimBegin, source_->range(value.node()));
    out += kVerbatimEnd;
    return true;
  }

  bool declares(std::string_view /*prefix*/) override { return false; }

 private:
  // A container that was unpacked is spelt as a string.
  bool is_spelt_as_itself(Node value) const {
    const TextRange range = source_->range(value);
    return !range.is_empty() && (!is_container(tree().kind(value)) || text::is_one_of(text().at(range.begin), "{["));
  }

  Change locate(Node value) override {
    Change change{.site = source_->site(has_key(value) ? value - 1 : value), .range = source_->range(value)};
    change.value = change.range.begin;
    if (is_record(value)) change.target = Change::Target::record;
    if (is_record(value) && source_->piece.format == &log_format()) change.site.begin = source_->unit_begin;
    return change;
  }

  // All beyond ASCII that is new stands in strings.
  std::string encodable(std::string json) {
    std::string escaped;
    std::string_view rest = json;
    for (std::size_t lacking = 0; (lacking = repertoire_.find_lacking(rest)) != std::string_view::npos;) {
      const char* next = rest.data() + lacking;
      text::append_u_escapes(escaped += rest.substr(0, lacking), text::read_utf8(next, rest.data() + rest.size()));
      rest.remove_prefix(static_cast<std::size_t>(next - rest.data()));
    }
    return escaped.empty() ? std::move(json) : std::move(escaped += rest);
  }

  std::string new_value(const query::TemplatePart& part) { return encodable(written(part, Setting::json)); }

  std::string quoted(std::string_view key) {
    std::string json;
    text::append_json_string(json, key);
    return encodable(std::move(json));
  }

  void replace_by(Node value, std::string json) {
    Change change = change_to(value, Change::Action::replace);
    change.text = std::move(json);
    add(std::move(change));
  }

  void replace(Node value) override { replace_by(value, new_value(root())); }

  void rename(Node key) override {
    Change change = change_to(key + 1, Change::Action::rename);
    change.range = {change.site.begin, end_of_json_key(text(), change.site.begin)};
    change.text = quoted(written_name(root()));
    add(std::move(change));
  }

  void set(Node object) override {
    const std::string key = written_name(root().parts[0]);
    const std::string value = new_value(root().parts[1]);
    bool is_there = false;
    for (Node member = object + 1; member < tree().children_end(object); member = tree().after(member)) {
      if (tree().text(member) != key) continue;
      is_there = true;
      replace_by(member + 1, value);
    }
    if (is_there) return;
    Change change = change_at_end(object, false);
    change.identity = key;
    change.text = quoted(key) + ':' + value;
    add(std::move(change));
  }

  void insert_next_to(Node item, Change::Action side) override { add_item(change_to(item, side), new_value(root())); }
  void insert_at_end(Node array, bool is_first) override {
    add_item(change_at_end(array, is_first), new_value(root()));
  }
  void edit_aside(std::uint64_t /*offset*/) override { engine::unreachable(); }

  // A skeleton may lack the first child, so that is found in the text.
  Change change_at_end(Node container, bool is_first) {
    if (!is_spelt_as_itself(container)) throw RowError{kNoOwnBytes};
    Change change = change_to(container, Change::Action::fill);
    change.range = {change.range.begin + 1, change.range.end - 1};
    const std::optional<Site> last = source_->last_child(container);
    if (!last) return change;
    if (!is_first) return {.action = Change::Action::insert_after, .site = *last};
    const std::uint64_t first = next_json_token(text(), change.range.begin);
    return {.action = Change::Action::insert_before, .site = {Kind::bar, change.range.begin, first, first}};
  }
};

}  // namespace

std::unique_ptr<ChangeMaker> make_json_change_maker(std::string encoding) {
  return std::make_unique<JsonChangeMaker>(std::move(encoding));
}

}  // namespace barq::front
