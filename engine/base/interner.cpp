#include "engine/base/interner.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>

namespace barq::engine {
namespace {
constexpr std::size_t kFirstSlots = 64;
}

std::pair<std::uint32_t, bool> Interner::insert(std::string_view bytes) {
  if (ends_.size() * 2 >= slots_.size()) grow();
  const auto hash = static_cast<std::uint32_t>(XXH3_64bits(bytes.data(), bytes.size()));
  const std::size_t mask = slots_.size() - 1;
  std::size_t at = hash & mask;
  for (; slots_[at].id_plus_one != 0; at = (at + 1) & mask) {
    const std::uint32_t known = slots_[at].id_plus_one - 1;
    if (slots_[at].hash == hash && (*this)[known] == bytes) return {known, false};
  }
  bytes_.append(bytes);
  ends_.push_back(bytes_.size());
  slots_[at] = {hash, size()};
  return {size() - 1, true};
}

void Interner::grow() {
  std::vector<Slot> larger(std::max(kFirstSlots, slots_.size() * 2));
  const std::size_t mask = larger.size() - 1;
  for (const Slot& slot : slots_) {
    if (slot.id_plus_one == 0) continue;
    std::size_t at = slot.hash & mask;
    while (larger[at].id_plus_one != 0) at = (at + 1) & mask;
    larger[at] = slot;
  }
  slots_ = std::move(larger);
}

void Interner::clear() {
  if (ends_.empty()) return;
  slots_.assign(kFirstSlots, {});
  ends_.clear();
  bytes_.clear();
}

}  // namespace barq::engine
