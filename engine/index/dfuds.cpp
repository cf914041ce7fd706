#include "engine/index/dfuds.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

#include "engine/base/interner.hpp"

namespace barq::engine {
namespace {

constexpr std::size_t kBlockBits = 256;
constexpr std::size_t kGroupBlocks = 64;
constexpr std::size_t kSampleRate = 128;

struct ByteExcess {
  std::int8_t total;
  std::int8_t least;
};

constexpr auto kByteExcess = [] {
  std::array<ByteExcess, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte) {
    int excess = 0;
    int least = 1;
    for (std::size_t bit = 0; bit < 8; ++bit) least = std::min(least, excess += ((byte >> bit) & 1) != 0 ? 1 : -1);
    table[byte] = {static_cast<std::int8_t>(excess), static_cast<std::int8_t>(least)};
  }
  return table;
}();

std::size_t zeros(std::uint64_t word) { return static_cast<std::size_t>(std::popcount(~word)); }
std::int64_t excess_before(std::size_t position, std::size_t rank) {
  return static_cast<std::int64_t>(position) - 2 * static_cast<std::int64_t>(rank);
}

}  // namespace

Dfuds::Parts Dfuds::make(std::span<const std::uint32_t> sizes) {
  std::vector<std::uint64_t> words((2 * sizes.size() + 2 + kBlockBits) / kBlockBits * (kBlockBits / 64));
  std::vector<Block> blocks;
  std::vector<std::int32_t> groups;
  std::vector<std::uint32_t> samples;
  std::size_t position = 0;
  std::uint32_t closings = 0;
  const auto put = [&](bool opens) {
    constexpr auto kNone = std::numeric_limits<std::int32_t>::max();
    if (position % kBlockBits == 0) blocks.push_back({closings, kNone});
    if (position % (kBlockBits * kGroupBlocks) == 0) groups.push_back(kNone);
    words[position / 64] |= std::uint64_t{opens} << (position % 64);
    if (!opens && closings++ % kSampleRate == 0) samples.push_back(static_cast<std::uint32_t>(position / kBlockBits));
    const auto excess = static_cast<std::int32_t>(excess_before(++position, closings));
    blocks.back().least_excess = std::min(blocks.back().least_excess, excess);
    groups.back() = std::min(groups.back(), excess);
  };
  const auto put_node = [&](std::size_t first_child, std::size_t end) {
    for (std::size_t child = first_child; child < end; child += sizes[child]) put(true);
    put(false);
  };
  put(true);
  put_node(0, sizes.size());
  for (std::size_t node = 0; node < sizes.size(); ++node) put_node(node + 1, node + sizes[node]);
  blocks.push_back({closings, 0});  // This extra block lets `select` always look one block ahead.
  return {std::string(bytes_of(words)), std::string(bytes_of(blocks)), std::string(bytes_of(groups)),
          std::string(bytes_of(samples))};
}

std::size_t Dfuds::rank(std::size_t position) const {
  std::size_t closings = blocks_.at<Block>(position / kBlockBits).closings_before;
  for (std::size_t word = position / kBlockBits * (kBlockBits / 64); word < position / 64; ++word) {
    closings += zeros(bits_.at<std::uint64_t>(word));
  }
  return closings + zeros(bits_.at<std::uint64_t>(position / 64) | (~std::uint64_t{0} << (position % 64)));
}

std::size_t Dfuds::select(std::size_t rank) const {
  std::size_t block = samples_.at<std::uint32_t>(rank / kSampleRate);
  while (blocks_.at<Block>(block + 1).closings_before <= rank) ++block;
  rank -= blocks_.at<Block>(block).closings_before;
  for (std::size_t index = block * (kBlockBits / 64);; ++index) {
    std::uint64_t closings = ~bits_.at<std::uint64_t>(index);
    if (const std::size_t count = zeros(~closings); rank >= count) {
      rank -= count;
      continue;
    }
    for (; rank > 0; --rank) closings &= closings - 1;
    return index * 64 + static_cast<std::size_t>(std::countr_zero(closings));
  }
}

// Moves to the first bit from `position` on, within its block, after which the excess is `target`.
bool Dfuds::scan_block(std::size_t& position, std::int64_t excess, std::int64_t target) const {
  const std::string_view bytes = bits_.view(position / kBlockBits * (kBlockBits / 8), kBlockBits / 8);
  const std::size_t end = (position / kBlockBits + 1) * kBlockBits;
  while (position < end) {
    const auto byte = static_cast<unsigned char>(bytes[position % kBlockBits / 8]);
    if (position % 8 == 0 && excess + kByteExcess[byte].least > target) {
      excess += kByteExcess[byte].total;
      position += 8;
      continue;
    }
    excess += ((byte >> (position % 8)) & 1) != 0 ? 1 : -1;
    if (excess == target) return true;
    ++position;
  }
  return false;
}

std::size_t Dfuds::find_close(std::size_t position, std::size_t rank) const {
  const std::int64_t target = excess_before(position, rank) - 1;
  if (scan_block(position, target + 1, target)) return position;
  std::size_t block = position / kBlockBits;
  while (blocks_.at<Block>(block).least_excess > target) {
    const bool skips_group = block % kGroupBlocks == 0 && groups_.at<std::int32_t>(block / kGroupBlocks) > target;
    block += skips_group ? kGroupBlocks : 1;
  }
  position = block * kBlockBits;
  if (!scan_block(position, excess_before(position, blocks_.at<Block>(block).closings_before), target)) {
    throw Damaged("a parenthesis is not closed");
  }
  return position;
}

// Node n is described just past closing n, since the added root has closing 0. Its subtree ends where the
// parenthesis around it closes.
Node Dfuds::after(Node node) const {
  return static_cast<Node>(rank(find_close(select(node) + 1, node + std::size_t{1})));
}

}  // namespace barq::engine
