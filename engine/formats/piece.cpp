#include "engine/formats/piece.hpp"

#include <algorithm>
#include <mutex>
#include <vector>

#include "engine/tree/symbol.hpp"

namespace barq::engine {
namespace {

// Room for the largest value that is read whole, so that a block never has to grow. Pages that are not used cost
// nothing.
constexpr std::size_t kUsualCapacity = std::size_t{2} << 20;
constexpr std::size_t kMostKept = 16;

struct Pool {
  std::mutex mutex;
  std::vector<std::unique_ptr<TextBlock>> spare;
};

}  // namespace

std::shared_ptr<TextBlock> TextBlock::with_capacity(std::size_t capacity) {
  // The pool is never destroyed, since a search may still run while the process exits.
  static Pool* const shared_pool = [] {
    auto* const pool = new Pool;
    pool->spare.reserve(kMostKept);
    return pool;
  }();
  std::unique_ptr<TextBlock> block;
  if (const std::lock_guard lock(shared_pool->mutex); capacity <= kUsualCapacity && !shared_pool->spare.empty()) {
    // The last one to come back is the likeliest to be in the cache still.
    block = std::move(shared_pool->spare.back());
    shared_pool->spare.pop_back();
  }
  if (!block) {
    capacity = std::max(capacity, kUsualCapacity);
    block =
        std::make_unique<TextBlock>(TextBlock{std::make_unique_for_overwrite<char[]>(capacity + kPadding), capacity});
  }
  return {block.release(), [](TextBlock* released) {
            std::unique_ptr<TextBlock> owner(released);
            const std::lock_guard lock(shared_pool->mutex);
            if (owner->capacity == kUsualCapacity && shared_pool->spare.size() < kMostKept)
              shared_pool->spare.push_back(std::move(owner));
          }};
}

}  // namespace barq::engine
