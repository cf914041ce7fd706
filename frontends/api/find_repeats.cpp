// The repeats table over a whole collection, as a finder of duplicates.
#include <algorithm>
#include <barq/inspect.hpp>

#include "frontends/api/session.hpp"
#include "frontends/input/bytes.hpp"

namespace barq {
namespace {

constexpr std::size_t kPlacesKept = 3;

class Census : public Handler {
 public:
  Census(Handler& outer, std::uint64_t min_size) : outer_(outer), min_size_(min_size) {}

  // Counts the unit's values, and asks for the places of the first few of each.
  void count(const engine::Tree& tree, const front::DocumentFormat& format, std::vector<query::Hit>& hits) {
    classes_.continue_with(tree);
    for (engine::Node node = 0; node < tree.length(); ++node) {
      if (!is_value(tree.kind(node)) || tree.size(node) < min_size_) continue;
      const std::uint32_t id = classes_.id(node);
      if (id >= entries_.size()) entries_.resize(id + 1);
      Entry& entry = entries_[id];
      entry.size = tree.size(node);
      if (++entry.count <= kPlacesKept) hits.push_back({node, 0, id});
      if (entry.count != 2) continue;
      const Value value = writer_.render(format, {tree, node});
      texts_[id] = {std::string(value.type == Value::Type::string ? value.json : value.text), std::string(value.json)};
    }
  }

  bool on_match(const Match& match) override {
    front::put_number(places_, match.distance);
    front::put_number(places_, files_.id(match.file));
    front::put_number(places_, match.record);
    front::put_number(places_, match.line);
    front::put_text(places_, match.path);
    return true;
  }
  void on_error(const InputError& error) override { outer_.on_error(error); }
  void on_warning(const InputError& warning) override { outer_.on_warning(warning); }

  std::vector<Repeat> most_frequent(std::uint64_t top) {
    std::vector<std::uint32_t> ids;
    for (const auto& entry : texts_) ids.push_back(entry.first);
    std::ranges::sort(ids, {},
                      [&](std::uint32_t id) { return std::tuple(~entries_[id].count, ~entries_[id].size, id); });
    ids.resize(std::min<std::uint64_t>(ids.size(), top));
    std::vector<Repeat> repeats;
    std::unordered_map<std::uint64_t, std::size_t> rank;
    for (const std::uint32_t id : ids) {
      rank[id] = repeats.size();
      repeats.push_back({entries_[id].count, entries_[id].size, texts_[id].first, texts_[id].second, {}});
    }
    for (front::ByteReader in(places_); !in.rest().empty();) {
      const auto wanted = rank.find(in.number());
      Repeat::Place place{std::string(files_[in.small_number()]), in.number(), in.number(), std::string(in.text())};
      if (wanted != rank.end()) repeats[wanted->second].places.push_back(std::move(place));
    }
    return repeats;
  }

 private:
  struct Entry {
    std::uint64_t count = 0;
    std::uint32_t size = 0;
  };

  Handler& outer_;
  std::uint64_t min_size_;
  engine::Repeats<engine::Tree> classes_;
  front::BodyWriter writer_;
  std::vector<Entry> entries_;
  std::unordered_map<std::uint32_t, std::pair<std::string, std::string>> texts_;
  engine::Interner files_;
  std::string places_;
};

}  // namespace

std::vector<Repeat> find_repeats(const std::vector<std::string>& paths, Handler& handler, const SearchOptions& options,
                                 std::uint64_t min_size, std::uint64_t top) {
  Census census(handler, min_size);
  const front::Setup setup{
      {.read = options.read, .details = {true, false, false, false}, .globs = options.globs, .threads = 1},
      {},
      [&](const engine::Tree& tree, auto& format, auto& hits) { census.count(tree, format, hits); }};
  front::Session(Query::compile("_"), setup, paths, census).run();
  return census.most_frequent(top);
}

}  // namespace barq
