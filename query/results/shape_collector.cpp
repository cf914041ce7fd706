#include "query/results/shape_collector.hpp"

#include "engine/text/json_strings.hpp"
#include "engine/text/utf8.hpp"
#include "query/results/fields.hpp"
#include "query/results/match_body.hpp"

namespace barq::query {
namespace {

using engine::Kind;
using engine::Node;
using engine::Tree;

static_assert(kDeepestShape <= kMostAncestors);

// The streamed value around a piece has this number as a parent. Merging needs it to be above all other numbers.
constexpr std::uint64_t kOpenParent = ~std::uint64_t{0};

constexpr std::size_t kLongestExample = 80;
constexpr std::size_t kLargestExample = 12;  // This size counts nodes.

bool is_telling(const Tree& tree, Node value) {
  if (!is_container(tree.kind(value))) return !tree.text(value).empty() && tree.text(value).size() <= kLongestExample;
  const engine::ByteRange range = tree.range(value);
  return tree.size(value) > 1 && tree.size(value) <= kLargestExample && range.end - range.begin <= 4 * kLongestExample;
}

// Makes the example of a value that is empty, or too large to show.
void abridge(const Tree& tree, Node value, bool is_empty, Example& example) {
  const Kind kind = tree.kind(value);
  if (kind == Kind::object || kind == Kind::array) {
    example.json = kind == Kind::object ? "{}" : "[]";
    example.text = is_empty ? example.json : example.json[0] + std::string("...") + example.json[1];
    return;
  }
  std::string_view text = tree.text(value);
  std::size_t size = std::min(text.size(), kLongestExample);
  while (size < text.size() && !text::starts_character(text[size])) --size;
  example.text = kind == Kind::element ? "<" + written_name(tree, value) + (is_empty ? "/>" : " ...>...</>")
                                       : std::string(text.substr(0, size)) + (size < text.size() ? "..." : "");
  example.json.clear();
  text::append_json_string(example.json, example.text);
}

class ShapeGatherer : public Gatherer {
 public:
  explicit ShapeGatherer(std::shared_ptr<const ShapeNode> known_maps) : known_maps_(std::move(known_maps)) {
    adopt(root_, known_maps_.get());
  }

  void enter(const Ancestors& ancestors) override { ancestors_ = &ancestors; }

  void add_opening(const Tree& header) override {
    opens_ = true;
    count_roots(header);
  }

  void add_unit(const engine::DocumentFormat& /*format*/, const Tree& tree, Notes& /*notes*/) override {
    count_roots(tree);
  }

  void add_partial_unit(const Tree& tree) override { count_roots(tree); }

  void flush(Notes& notes) override {
    if (values_ == 0) return;
    std::string note;
    for (const std::uint64_t number : {std::uint64_t{depth_}, std::uint64_t{opens_}, values_})
      engine::put_number(note, number);
    put_shape(note, root_, kOpenParent);
    notes.add(note);
    root_ = {};
    adopt(root_, known_maps_.get());
    parent_ = nullptr;
    values_ = 0;
  }

 private:
  static void adopt(ShapeNode& node, const ShapeNode* known) {
    node.known = known;
    if (known == nullptr) return;
    node.members.is_map = known->members.is_map;
    node.items.is_map = known->items.is_map;
  }

  // The group that a child belongs to.
  ShapeGroup ShapeNode::*group_of(const ShapeNode& parent, const Tree& tree, Node child) const {
    const bool is_json_record = &parent == &root_ && tree.kind(child) != Kind::element;
    return is_json_record || tree.kind(child) == Kind::key ? &ShapeNode::members : &ShapeNode::items;
  }

  ShapeNode& node_for(ShapeNode& parent, const Tree& tree, Node child) {
    const auto which = group_of(parent, tree, child);
    ShapeGroup& group = parent.*which;
    const bool has_name = tree.kind(child) == Kind::key || tree.kind(child) == Kind::element;
    const engine::Namespace* name_space = has_name ? tree.name_space(child) : nullptr;
    const std::string_view prefix = name_space == nullptr ? "" : name_space->prefix;
    ShapeNode& node =
        has_name ? group.node_for(tree.symbol(child), prefix, tree.text(child), kMostNames) : group.any_node();
    if (parent.known == nullptr || !node.tallies.empty() || node.known != nullptr) return node;
    const ShapeGroup& known = parent.known->*which;
    const std::size_t at = known.find(tree.symbol(child), prefix, tree.text(child), 0);
    adopt(node, &node == group.any.get() ? known.any.get() : at < known.named.size() ? known.named[at].get() : nullptr);
    return node;
  }

  void count_roots(const Tree& tree) {
    if (parent_ == nullptr) {
      parent_ = &root_;
      depth_ = std::min(ancestors_->size(), kDeepestShape);
      for (std::size_t level = 0; level < depth_; ++level)
        parent_ = &node_for(*parent_, (*ancestors_)[level]->header, 0);
    }
    for (Node root = 0; root < tree.length(); root = tree.after(root))
      count_children(*parent_, depth_ == 0 ? ++parents_ : kOpenParent, tree, {root, tree.after(root)}, depth_);
  }

  // `number` tells the parent of these children from all other parents.
  void count_children(ShapeNode& parent, std::uint64_t number, const Tree& tree, engine::Siblings children,
                      std::size_t depth) {
    if (depth == kDeepestShape) return count_below(parent, number, tree, children);
    for (Node child = children.first; child < children.end; child = tree.after(child)) {
      const Node value = tree.kind(child) == Kind::key ? child + 1 : child;
      ShapeNode& node = node_for(parent, tree, child);
      count_value(node, number, tree, value);
      ShapeNode& any = (parent.*group_of(parent, tree, child)).any_node();
      if (&any != &node) any.tally_of(tree.kind(value)).add_parent(number);
      if (tree.size(value) > 1)
        count_children(node, ++parents_, tree, {value + 1, tree.children_end(value)}, depth + 1);
    }
  }

  void count_below(ShapeNode& deepest, std::uint64_t number, const Tree& tree, engine::Siblings children) {
    if (!deepest.below) deepest.below = std::make_unique<ShapeNode>();
    for (Node node = children.first; node < children.end; ++node) {
      if (is_value(tree.kind(node))) count_value(*deepest.below, number, tree, node);
    }
  }

  void count_value(ShapeNode& node, std::uint64_t parent, const Tree& tree, Node value) {
    Tally& tally = node.tally_of(tree.kind(value));
    tally.add_parent(parent);
    if (!tally.example.is_telling) choose_example(tally, tree, value);
    ++tally.count;
    ++values_;
  }

  void choose_example(Tally& tally, const Tree& tree, Node value) {
    const bool is_header = opens_ && is_container(tree.kind(value));
    const bool tells = !is_header && is_telling(tree, value);
    if (tally.count == 0) tally.order = values_;
    if (tally.count > 0 && !tells) return;
    tally.example = {tells, values_};
    if (!tells) return abridge(tree, value, !is_header && tree.size(value) == 1, tally.example);
    const Value written = writer_.render({tree, value});
    tally.example.text = written.text;
    tally.example.json = written.json;
  }

  std::shared_ptr<const ShapeNode> known_maps_;
  const Ancestors* ancestors_ = nullptr;
  ShapeNode root_;
  ShapeNode* parent_ = nullptr;  // The shape's node for the value around the piece.
  std::size_t depth_ = 0;        // The length of the path to that node.
  bool opens_ = false;
  std::uint64_t values_ = 0;
  std::uint64_t parents_ = 0;
  ValueWriter writer_;
};

}  // namespace

std::unique_ptr<Gatherer> ShapeCollector::make_gatherer() {
  const std::lock_guard lock(mutex_);
  return std::make_unique<ShapeGatherer>(known_maps_);
}

void ShapeCollector::merge(const Place& /*place*/, std::string_view note, Results& /*results*/) {
  engine::ByteReader in(note);
  const std::size_t depth = in.number();
  const bool opens = in.number() != 0;
  const std::uint64_t values = in.number();
  ShapeNode shape;
  take_shape(in, shape, open_values_.at(depth), next_order_);
  merge_shapes(root_, shape, most_names_);
  next_order_ += values;
  if (opens && depth < kDeepestShape) {
    open_values_.resize(depth + 1);
    open_values_.push_back(++values_opened_);
  }
  bytes_until_tidying_ -= std::min(note.size(), bytes_until_tidying_);
  if (bytes_until_tidying_ == 0) tidy_up();
}

// Tidying walks the whole shape, and so waits until merging the notes has cost about as much.
void ShapeCollector::tidy_up() {
  constexpr std::size_t kMostNodes = 60'000;
  constexpr std::size_t kBytesForNode = 32;
  std::size_t nodes = limit_names(root_, most_names_);
  while (nodes > kMostNodes && most_names_ > 0) nodes = limit_names(root_, most_names_ /= 2);
  bytes_until_tidying_ = kBytesForNode * nodes;
  std::shared_ptr<const ShapeNode> known = paths_to_maps(root_);
  const std::lock_guard lock(mutex_);
  known_maps_.swap(known);
}

std::vector<Field> ShapeCollector::fields() { return list_fields(root_); }

}  // namespace barq::query
