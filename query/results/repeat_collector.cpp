#include "query/results/repeat_collector.hpp"

#include <algorithm>
#include <array>
#include <random>
#include <unordered_map>

#include "engine/io/bytes.hpp"
#include "engine/value/packing.hpp"
#include "query/results/match_body.hpp"

namespace barq::query {
namespace {

using engine::Node;
using engine::Tree;

constexpr std::size_t kPlacesKept = 3;

// A note starts with one of these letters. A unit's note has the packed unit, and comes before the notes on its values.
constexpr char kUnitNote = 'u';
constexpr char kValueNote = 'v';

struct Occurrence {
  engine::Digest digest;
  std::uint64_t begin;  // The two offsets count bytes of the packed unit.
  std::uint64_t end;
  std::uint64_t size;
};

class OccurrenceGatherer : public Gatherer {
 public:
  OccurrenceGatherer(std::uint64_t min_size, std::uint64_t seed) : min_size_(min_size), digests_(seed) {}

  void add_unit(const engine::DocumentFormat& /*format*/, const Tree& tree, Notes& notes) override {
    if (tree.length() / 2 < min_size_) return;
    digests_.work_out(tree);
    packed_.assign(1, kUnitNote);
    offsets_.resize(tree.length() + 1);
    for (Node at = 0; at < tree.length(); ++at) {
      offsets_[at] = packed_.size();
      pack_symbol(packed_, tree, at);
    }
    offsets_.back() = packed_.size();
    notes.add(packed_);
    for (Node node = 0; node < tree.length(); ++node) {
      if (!is_value(tree.kind(node)) || tree.size(node) < min_size_) continue;
      const Occurrence value{digests_.of(node), offsets_[node], offsets_[tree.after(node)], tree.size(node)};
      engine::append_raw(note_.assign(1, kValueNote), value);
      needs_place(value.digest) ? notes.add({node}, note_) : notes.add(note_);
    }
  }

 private:
  // A path can be long, and is of no use for a value that this piece has had a few times. Forgetting one does no harm.
  bool needs_place(const engine::Digest& digest) {
    auto& [known, count] = recent_[digest.low % recent_.size()];
    count = known == digest ? count + 1 : 1;
    known = digest;
    return count <= kPlacesKept;
  }

  std::array<std::pair<engine::Digest, std::uint64_t>, 256> recent_ = {};
  std::string note_;
  std::uint64_t min_size_;
  engine::Digests digests_;
  std::string packed_;
  std::vector<std::size_t> offsets_;
};

std::uint64_t random_seed() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>()(device);
}

}  // namespace

RepeatCollector::RepeatCollector(std::uint64_t min_size)
    : Collector({Feed::units, {.place = true, .node = false, .bindings = false}}),
      min_size_(min_size),
      seed_(random_seed()) {}

std::unique_ptr<Gatherer> RepeatCollector::make_gatherer() {
  return std::make_unique<OccurrenceGatherer>(min_size_, seed_);
}

std::uint32_t RepeatCollector::number_of(const engine::Digest& digest) {
  const auto slot_of = [&](const engine::Digest& own, bool is_new) -> std::uint32_t& {
    for (std::size_t at = own.low;; ++at) {
      std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == 0 || (!is_new && classes_[slot - 1].digest == own)) return slot;
    }
  };
  if (3 * classes_.size() >= slots_.size()) {
    if (classes_.size() >= std::size_t{1} << 31) throw std::bad_alloc();
    slots_.assign(std::max<std::size_t>(1024, 2 * slots_.size()), 0);
    std::uint32_t number = 0;
    for (const Class& known : classes_) slot_of(known.digest, true) = ++number;
  }
  std::uint32_t& slot = slot_of(digest, false);
  if (slot == 0) {
    classes_.push_back({digest});
    slot = static_cast<std::uint32_t>(classes_.size());
  }
  return slot - 1;
}

void RepeatCollector::merge(const Place& place, std::string_view note, Results& results) {
  if (note[0] == kUnitNote) {
    unit_ = note;
    kept_ = {};
    return;
  }
  Occurrence value{};
  note.copy(reinterpret_cast<char*>(&value), sizeof value, 1);
  const std::uint32_t number = number_of(value.digest);
  Class& own = classes_[number];
  if (++own.count <= kPlacesKept) keep_place(number, place, results.file());
  if (own.count != 2) return;
  if (value.begin >= kept_.second) {
    kept_ = {value.begin, value.end};
    kept_at_ = samples_.size();
    samples_.append(std::string_view(unit_).substr(value.begin, value.end - value.begin));
  }
  if (value.end - value.begin > ~std::uint32_t{0}) throw std::bad_alloc();
  own.sample = kept_at_ + value.begin - kept_.first;
  own.sample_size = static_cast<std::uint32_t>(value.end - value.begin);
  own.size = static_cast<std::uint32_t>(value.size);
}

void RepeatCollector::keep_place(std::uint32_t number, const Place& place, std::string_view file) {
  constexpr std::size_t kBatch = 1 << 16;
  const auto shared = static_cast<std::size_t>(std::ranges::mismatch(last_path_, place.path).in1 - last_path_.begin());
  for (const std::uint64_t field :
       {std::uint64_t{number}, std::uint64_t{files_.id(file)}, place.record, place.line, shared})
    engine::put_number(new_places_, field);
  engine::put_text(new_places_, place.path.substr(shared));
  last_path_ = place.path;
  if (new_places_.size() < kBatch) return;
  place_batches_.push_back(new_places_.size());
  places_.append(std::exchange(new_places_, {}));
}

Repeat RepeatCollector::describe(const Class& repeated) const {
  std::string sample(repeated.sample_size + engine::kPadding, '\0');
  samples_.read_at(repeated.sample, sample.data(), repeated.sample_size);
  engine::ByteReader in(sample);
  engine::Unpacker unpacker;
  ValueWriter writer;
  const Value value = writer.render(unpacker.unpack(in));
  const std::string_view text = value.type == Value::Type::string ? value.json : value.text;
  return {repeated.count, repeated.size, std::string(text), std::string(value.json), {}};
}

std::vector<Repeat> RepeatCollector::most_frequent(std::uint64_t top) const {
  std::vector<std::uint32_t> numbers;
  for (std::uint32_t number = 0; number < classes_.size(); ++number) {
    if (classes_[number].count >= 2 && classes_[number].size > 0) numbers.push_back(number);
  }
  const auto listed = static_cast<std::ptrdiff_t>(std::min<std::uint64_t>(numbers.size(), top));
  std::ranges::partial_sort(numbers, numbers.begin() + listed, {}, [&](std::uint32_t number) {
    return std::tuple(~classes_[number].count, ~classes_[number].size, number);
  });
  numbers.erase(numbers.begin() + listed, numbers.end());
  std::vector<Repeat> repeats;
  std::unordered_map<std::uint64_t, std::size_t> ranks;
  for (const std::uint32_t number : numbers) {
    ranks[number] = repeats.size();
    repeats.push_back(describe(classes_[number]));
  }
  std::string path;
  const auto hand_out = [&](std::string_view places) {
    for (engine::ByteReader in(places); !in.rest().empty();) {
      const auto rank = ranks.find(in.number());
      const std::string_view file = files_[in.small_number()];
      const std::uint64_t record = in.number();
      const std::uint64_t line = in.number();
      path.resize(in.number());
      path += in.text();
      if (rank != ranks.end()) repeats[rank->second].places.push_back({std::string(file), record, line, path});
    }
  };
  std::string batch;
  for (std::uint64_t offset = 0; const std::size_t size : place_batches_) {
    batch.resize(size);
    places_.read_at(std::exchange(offset, offset + size), batch.data(), size);
    hand_out(batch);
  }
  hand_out(new_places_);
  return repeats;
}

}  // namespace barq::query
