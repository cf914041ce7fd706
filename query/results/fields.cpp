#include "query/results/fields.hpp"

#include <algorithm>
#include <map>

#include "engine/text/ascii.hpp"
#include "query/results/match_body.hpp"
#include "query/syntax/path_parser.hpp"

namespace barq::query {
namespace {

using engine::Kind;

bool is_nearly_all(std::uint64_t part, std::uint64_t whole) { return 10 * part >= 9 * whole; }

// What the keys at one path have in common.
struct KeyFacts {
  explicit KeyFacts(const ShapeNode& node) : keys(node.members.named.size()), objects(node.count_of(Kind::object)) {
    std::map<Kind, std::uint64_t> values_by_kind;
    std::map<std::string_view, std::uint64_t> inner_keys;
    for (const auto& member : node.members.named) {
      values += member->count();
      for (const Tally& tally : member->tallies) values_by_kind[tally.kind] += tally.count;
      for (const auto& inner : member->members.named) inner_keys[inner->name] += inner->count();
      with_digit += std::ranges::any_of(member->name, text::is_digit) ? 1U : 0U;
      in_nearly_all += is_nearly_all(member->count(), objects) ? 1U : 0U;
      most_frequent = std::max(most_frequent, member->count());
    }
    const auto has_nearly_all = [&](const auto& entry) { return is_nearly_all(entry.second, values); };
    have_one_type = std::ranges::any_of(values_by_kind, has_nearly_all);
    share_inner_key = std::ranges::any_of(inner_keys, has_nearly_all);
  }

  std::uint64_t keys;
  std::uint64_t objects;
  std::uint64_t values = 0;
  std::uint64_t with_digit = 0;
  std::uint64_t in_nearly_all = 0;
  std::uint64_t most_frequent = 0;
  bool have_one_type = false;
  bool share_inner_key = false;
};

// docs/paths.md lists these signs for users.
bool is_evident_map(const ShapeNode& node) {
  if (node.members.named.size() < 8 || node.count_of(Kind::object) == 0) return false;
  const KeyFacts facts(node);
  if (facts.keys >= 16 && facts.share_inner_key) return true;
  const bool are_same_each_time = facts.objects > 1 && 2 * facts.in_nearly_all > facts.keys;
  if (!facts.have_one_type || are_same_each_time) return false;
  const bool are_all_rare = facts.keys >= 16 && 2 * facts.most_frequent < facts.objects;
  return is_nearly_all(facts.with_digit, facts.keys) || are_all_rare || facts.keys >= 200;
}

class FieldLister {
 public:
  std::vector<Field> list(ShapeNode& root) {
    const std::uint64_t records = root.members.any_node().count() + count_documents(root.items);
    std::vector<Child> children{{root.members.any.get(), "", Kind::bar, records}};
    add_elements(root.items, records, children);
    list_in_order(children, "");
    return std::move(fields_);
  }

 private:
  struct Child {
    ShapeNode* node;
    std::string step;
    Kind only;  // The type of value that the step selects, or a bar for all.
    std::uint64_t parents;

    bool takes(const Tally& tally) const { return tally.count > 0 && (only == Kind::bar || only == tally.kind); }
  };

  static std::uint64_t count_documents(ShapeGroup& group) {
    std::uint64_t count = group.any_node().count();
    for (const auto& named : group.named) count += named->count();
    return count;
  }

  static std::string written_name(const ShapeNode& node) {
    return node.prefix.empty() ? node.name : node.prefix + ":" + node.name;
  }

  static void add_elements(ShapeGroup& group, std::uint64_t parents, std::vector<Child>& children) {
    for (const auto& named : group.named)
      children.push_back({named.get(), "/" + written_name(*named), Kind::bar, parents});
    children.push_back({&group.any_node(), "/*", Kind::element, parents});
  }

  static std::vector<Child> children_in_xml(ShapeNode& node) {
    const std::uint64_t elements = node.count_of(Kind::element);
    std::vector<Child> children;
    for (const auto& named : node.members.named)
      children.push_back({named.get(), "/@" + written_name(*named), Kind::bar, elements});
    children.push_back({&node.members.any_node(), "/@*", Kind::bar, elements});
    add_elements(node.items, elements, children);
    children.push_back({node.items.any.get(), "/text()", Kind::string, elements});
    if (node.below) {
      children.push_back({node.below.get(), "//*", Kind::element, elements});
      children.push_back({node.below.get(), "//text()", Kind::string, elements});
    }
    return children;
  }

  static std::vector<Child> children_in_json(ShapeNode& node) {
    if (is_evident_map(node)) node.members.make_map(kMostNames);
    const std::uint64_t objects = node.count_of(Kind::object);
    const std::uint64_t arrays = node.count_of(Kind::array);
    std::vector<Child> children;
    for (const auto& named : node.members.named)
      children.push_back({named.get(), name_segment(named->name), Kind::bar, objects});
    if (node.members.any) children.push_back({node.members.any.get(), ".*", Kind::bar, objects});
    // [] would take the members of the objects too.
    if (node.items.any) children.push_back({node.items.any.get(), objects > 0 ? "[:]" : "[]", Kind::bar, arrays});
    if (node.below) children.push_back({node.below.get(), "..*", Kind::bar, objects + arrays});
    return children;
  }

  static std::uint64_t first_order(const Child& child) {
    std::uint64_t first = ~std::uint64_t{0};
    for (const Tally& tally : child.node->tallies) {
      if (child.takes(tally)) first = std::min(first, tally.order);
    }
    return first;
  }

  void list_in_order(std::vector<Child>& children, const std::string& parent_path) {
    std::ranges::sort(children, {}, first_order);
    for (const Child& child : children) {
      const std::string path = parent_path + child.step;
      std::ranges::sort(child.node->tallies, {}, &Tally::order);
      for (const Tally& tally : child.node->tallies) {
        if (!child.takes(tally)) continue;
        const double share = static_cast<double>(tally.parents) / static_cast<double>(child.parents);
        fields_.push_back({path.empty() || path[0] == '[' ? "." + path : path, type_of(tally.kind), tally.count, share,
                           tally.example.text, tally.example.json});
      }
      const auto is_parent = [&](const Tally& tally) { return child.takes(tally) && is_container(tally.kind); };
      if (std::ranges::none_of(child.node->tallies, is_parent)) continue;
      std::vector<Child> inner = path.starts_with('/') ? children_in_xml(*child.node) : children_in_json(*child.node);
      list_in_order(inner, path);
    }
  }

  std::vector<Field> fields_;
};

}  // namespace

std::vector<Field> list_fields(ShapeNode& root) { return FieldLister().list(root); }

}  // namespace barq::query
