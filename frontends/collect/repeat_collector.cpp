#include "frontends/collect/repeat_collector.hpp"

#include <algorithm>
#include <unordered_map>

#include "frontends/collect/match_body.hpp"
#include "frontends/input/bytes.hpp"

namespace barq::front {
namespace {

using engine::Kind;
using engine::Node;
using engine::Tree;

constexpr std::size_t kPlacesKept = 3;

// A label is its kind and its text. A bar is one byte of these flags, and then the namespace if it has one.
constexpr unsigned kIsBar = 0x10;
constexpr unsigned kIsSpaced = 1;
constexpr unsigned kHasNamespace = 2;
constexpr unsigned kIsDeclared = 4;

void pack_symbol(std::string& out, const Tree& tree, Node at) {
  if (tree.kind(at) != Kind::bar) {
    put_number(out, static_cast<std::uint64_t>(tree.kind(at)));
    put_text(out, tree.text(at));
    return;
  }
  const Node node = tree.after(at) + 1;
  const engine::Namespace* name_space = tree.name_space(node);
  const unsigned flags = kIsBar | (tree.is_spaced(node) ? kIsSpaced : 0);
  if (name_space == nullptr) return put_number(out, flags);
  put_number(out, flags | kHasNamespace | (name_space->declared ? kIsDeclared : 0));
  put_text(out, name_space->prefix);
  put_text(out, name_space->uri);
}

// Reads one subtree, which then points into the bytes and the arena.
void unpack_subtree(std::string_view bytes, Tree& tree, engine::Arena& namespaces) {
  ByteReader in(bytes);
  std::size_t depth = 0;
  do {
    const std::uint64_t head = in.number();
    if ((head & kIsBar) == 0) {
      tree.open(plain_symbol(static_cast<Kind>(head)), in.text(), 0);
      ++depth;
      continue;
    }
    const engine::Namespace* name_space = nullptr;
    if ((head & kHasNamespace) != 0)
      name_space = namespaces.store(engine::Namespace{in.text(), in.text(), (head & kIsDeclared) != 0});
    tree.close(0, name_space, (head & kIsSpaced) != 0);
    --depth;
  } while (depth > 0);
}

}  // namespace

class RepeatCollector::Counter : public Gatherer {
 public:
  explicit Counter(RepeatCollector& collector) : collector_(collector) {}

  void add_unit(const DocumentFormat& format, const Tree& tree, Notes& notes) override {
    collector_.count(format, tree, notes);
  }

 private:
  RepeatCollector& collector_;
};

RepeatCollector::RepeatCollector(std::uint64_t min_size)
    : Collector({.details = {.place = true, .node = false, .bindings = false},
                 .each_unit = true,
                 .one_piece_at_a_time = true}),
      min_size_(min_size) {}

std::unique_ptr<Gatherer> RepeatCollector::make_gatherer() { return std::make_unique<Counter>(*this); }

// A note is the number of the class, and asks for the value's place.
void RepeatCollector::count(const DocumentFormat& format, const Tree& tree, Notes& notes) {
  numbers_.continue_with(tree);
  Node kept_from = 0;
  Node kept_until = 0;
  std::string note;
  for (Node node = 0; node < tree.length(); ++node) {
    if (!is_value(tree.kind(node)) || tree.size(node) < min_size_) continue;
    const std::uint32_t number = numbers_.id(node);
    if (number >= classes_.size()) classes_.resize(number + 1);
    Class& own = classes_[number];
    ++own.count;
    if (own.count <= kPlacesKept) {
      note.clear();
      put_number(note, number);
      notes.add({node}, note);
    }
    if (own.count != 2) continue;
    if (node >= kept_until) {
      keep_samples(tree, node);
      kept_from = node;
      kept_until = tree.after(node);
    }
    own = {own.count, sample_offsets_[node - kept_from], tree.size(node), format.traits.number};
  }
}

void RepeatCollector::keep_samples(const Tree& tree, Node outermost) {
  sample_offsets_.clear();
  for (Node at = outermost; at < tree.after(outermost); ++at) {
    sample_offsets_.push_back(samples_.size());
    pack_symbol(samples_, tree, at);
  }
}

void RepeatCollector::merge(const Place& place, std::string_view note, Results& results) {
  const auto shared = static_cast<std::size_t>(std::ranges::mismatch(last_path_, place.path).in1 - last_path_.begin());
  places_ += note;
  for (const std::uint64_t number : {std::uint64_t{files_.id(results.file())}, place.record, place.line, shared})
    put_number(places_, number);
  put_text(places_, place.path.substr(shared));
  last_path_ = place.path;
}

Repeat RepeatCollector::describe(const Class& repeated) const {
  Tree tree;
  engine::Arena namespaces;
  unpack_subtree(std::string_view(samples_).substr(repeated.sample), tree, namespaces);
  ValueWriter writer;
  const Value value = writer.render(*all_formats()[repeated.format], {tree, 0});
  const std::string_view text = value.type == Value::Type::string ? value.json : value.text;
  return {repeated.count, repeated.size, std::string(text), std::string(value.json), {}};
}

std::vector<Repeat> RepeatCollector::most_frequent(std::uint64_t top) const {
  std::vector<std::uint32_t> numbers;
  for (std::uint32_t number = 0; number < classes_.size(); ++number) {
    if (classes_[number].count >= 2) numbers.push_back(number);
  }
  std::ranges::sort(numbers, {}, [&](std::uint32_t number) {
    return std::tuple(~classes_[number].count, ~classes_[number].size, number);
  });
  numbers.resize(std::min<std::uint64_t>(numbers.size(), top));
  std::vector<Repeat> repeats;
  std::unordered_map<std::uint64_t, std::size_t> ranks;
  for (const std::uint32_t number : numbers) {
    ranks[number] = repeats.size();
    repeats.push_back(describe(classes_[number]));
  }
  std::string path;
  for (ByteReader in(places_); !in.rest().empty();) {
    const auto rank = ranks.find(in.number());
    const std::string_view file = files_[in.small_number()];
    const std::uint64_t record = in.number();
    const std::uint64_t line = in.number();
    path.resize(in.number());
    path += in.text();
    if (rank != ranks.end()) repeats[rank->second].places.push_back({std::string(file), record, line, path});
  }
  return repeats;
}

}  // namespace barq::front
