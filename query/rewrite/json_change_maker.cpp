#include <algorithm>
#include <map>

#include "engine/base/unreachable.hpp"
#include "engine/formats/json/json_tokens.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/utf8.hpp"
#include "query/hints/wording.hpp"
#include "query/rewrite/change_maker.hpp"

namespace barq::query {
namespace {

using engine::Kind;
using engine::Node;

class JsonChangeMaker final : public ChangeMaker {
 public:
  using ChangeMaker::ChangeMaker;

  void start_match() override { keys_of_ = engine::kNoNode; }

  bool append_spelling(std::string& out, const engine::Value& value, Setting /*setting*/,
                       const engine::Declarations& /*declared*/) override {
    if (!value.is_view_of(tree()) || engine::is_name(value.subject()) || !is_spelt_as_itself(value.node()))
      return false;
    text().append_to(out += engine::kVerbatimBegin, source_->range(value.node()));
    out += engine::kVerbatimEnd;
    return true;
  }

  bool declares(std::string_view /*prefix*/) override { return false; }

  std::string warning_for_repeated(const std::string& name) const override {
    return "the object now has the key " + text::quoted_text(name) + " twice";
  }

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
    if (is_record(value) && source_->piece.format->traits.has_line_prefixes) change.site.begin = source_->unit_begin;
    return change;
  }

  // All beyond ASCII that is new stands in strings.
  std::string encodable(std::string json) {
    std::string escaped;
    std::string_view rest = json;
    for (std::size_t lacking = 0; (lacking = character_set_.find_lacking(rest)) != std::string_view::npos;) {
      const char* next = rest.data() + lacking;
      text::append_u_escapes(escaped += rest.substr(0, lacking), text::read_utf8(next, rest.data() + rest.size()));
      rest.remove_prefix(static_cast<std::size_t>(next - rest.data()));
    }
    return escaped.empty() ? std::move(json) : std::move(escaped += rest);
  }

  std::string new_value(const TemplatePart& part) { return encodable(written(part, Setting::json)); }

  std::string quoted(std::string_view key) {
    std::string json;
    text::append_json_string(json, key);
    return encodable(std::move(json));
  }

  Change replacement(Node value, std::string json) {
    Change change = change_to(value, Change::Action::replace);
    change.text = std::move(json);
    return change;
  }

  void replace(Node value) override { add(replacement(value, new_value(root()))); }

  void rename(Node key) override {
    Change change = change_to(key + 1, Change::Action::rename);
    change.range = {change.site.begin, end_of_json_key(text(), change.site.begin)};
    change.identity = written_name(root());
    change.text = quoted(change.identity);
    const bool is_known = keys_of_ != engine::kNoNode && std::ranges::binary_search(keys_in_order_, key);
    if (!is_known) list_keys(parent_of_key(key), false);
    change.container = source_->range(keys_of_).begin;
    for (auto [same, end] = keys_.equal_range(change.identity); same != end && tree().text(key) != change.identity;
         ++same)
      change.rival = source_->range(same->second).begin;
    add(std::move(change));
  }

  void set(Node object) override {
    const std::string key = written_name(root().parts[0]);
    const std::string value = new_value(root().parts[1]);
    if (keys_of_ != object || !has_new_names_) list_keys(object, true);
    const auto [first, end] = keys_.equal_range(key);
    for (auto same = first; same != end; ++same)
      request_->changes.add_instead_of_removal(replacement(same->second + 1, value));
    if (first != end) return;
    Change change = change_at_end(object, false);
    change.identity = key;
    change.text = quoted(key) + ':' + value;
    add(std::move(change));
  }

  // The keys are listed once, so that many changes to a wide object do not take quadratic time.
  void list_keys(Node object, bool by_new_names) {
    keys_of_ = object;
    has_new_names_ = by_new_names;
    keys_.clear();
    keys_in_order_.clear();
    for (Node key = object + 1; key < tree().children_end(object); key = tree().after(key)) {
      keys_.emplace(by_new_names ? name_after(key) : std::string(tree().text(key)), key);
      keys_in_order_.push_back(key);
    }
  }

  void insert_next_to(Node item, Change::Action side) override { add_item(change_to(item, side), new_value(root())); }
  void insert_at_end(Node array, bool is_first) override {
    add_item(change_at_end(array, is_first), new_value(root()));
  }
  void edit_aside(std::uint64_t /*offset*/) override { engine::unreachable(); }

  // A skeleton may lack the first child, so that is found in the text.
  Change change_at_end(Node container, bool is_first) {
    if (!is_spelt_as_itself(container)) throw engine::ValueError{kNoOwnBytes};
    Change change = change_to(container, Change::Action::fill);
    change.range = {change.range.begin + 1, change.range.end - 1};
    const std::optional<Site> last = source_->last_child(container);
    if (!last) return change;
    if (!is_first) return {.action = Change::Action::insert_after, .site = *last};
    const std::uint64_t first = next_json_token(text(), change.range.begin);
    return {.action = Change::Action::insert_before, .site = {Kind::bar, change.range.begin, first, first}};
  }

  // The members of one object of this match, by their old names or by their new ones.
  Node keys_of_ = engine::kNoNode;
  bool has_new_names_ = false;
  std::multimap<std::string, Node> keys_;
  std::vector<Node> keys_in_order_;
};

}  // namespace

std::unique_ptr<ChangeMaker> make_json_change_maker(std::string encoding) {
  return std::make_unique<JsonChangeMaker>(std::move(encoding));
}

}  // namespace barq::query
