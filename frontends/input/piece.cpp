#include "frontends/input/piece.hpp"

#include <algorithm>
#include <mutex>
#include <vector>

#include "engine/symbol.hpp"

namespace barq::front {
namespace {

constexpr std::size_t kSmallestBlock = std::size_t{320} << 10;
constexpr std::size_t kLargestKept = std::size_t{2} << 20;
constexpr std::size_t kMostKept = 16;

struct Pool {
  std::mutex mutex;
  std::vector<std::unique_ptr<Block>> spare;
};

}  // namespace

std::shared_ptr<Block> Block::with_capacity(std::size_t capacity) {
  static const auto shared_pool = [] {
    auto pool = std::make_shared<Pool>();
    pool->spare.reserve(kMostKept);
    return pool;
  }();
  std::unique_ptr<Block> block;
  {
    const std::lock_guard lock(shared_pool->mutex);
    auto& spare = shared_pool->spare;
    // The last one to come back is the likeliest to be in the cache still.
    const auto fit = std::find_if(spare.rbegin(), spare.rend(), [&](const auto& kept) { return kept->capacity >= capacity; });
    if (fit != spare.rend()) {
      block = std::move(*fit);
      spare.erase(std::next(fit).base());
    }
  }
  if (!block) {
    capacity = std::max(capacity, kSmallestBlock);
    block = std::make_unique<Block>(Block{std::make_unique_for_overwrite<char[]>(capacity + engine::kPadding), capacity});
  }
  return {block.release(), [pool = shared_pool](Block* released) {
            std::unique_ptr<Block> owner(released);
            const std::lock_guard lock(pool->mutex);
            if (owner->capacity > kLargestKept) return;
            if (pool->spare.size() == kMostKept) pool->spare.erase(pool->spare.begin());
            pool->spare.push_back(std::move(owner));
          }};
}

}  // namespace barq::front
