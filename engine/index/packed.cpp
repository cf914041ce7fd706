#include "engine/index/packed.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "engine/base/interner.hpp"

namespace barq::engine {

std::string pack(std::span<const std::uint32_t> numbers) {
  const auto width = static_cast<std::size_t>(std::bit_width(numbers.empty() ? 0 : std::ranges::max(numbers)));
  std::string bytes(1 + (numbers.size() * width + 7) / 8 + 8, '\0');
  bytes[0] = static_cast<char>(width);
  char* next = &bytes[1];
  std::uint64_t pending = 0;
  std::size_t bits = 0;
  for (const std::uint64_t number : numbers) {
    pending |= number << bits;
    bits += width;
    std::memcpy(next, &pending, sizeof pending);
    next += bits / 8;
    pending >>= bits / 8 * 8;
    bits %= 8;
  }
  return bytes;
}

SkewedArray::Parts SkewedArray::make(std::span<const std::uint32_t> numbers, std::uint32_t limit) {
  std::vector<std::uint32_t> counts(std::max<std::uint32_t>(limit, kRare));
  for (const std::uint32_t number : numbers) ++counts[number];
  std::vector<std::uint32_t> common(counts.size());
  std::iota(common.begin(), common.end(), 0);
  std::ranges::partial_sort(common, common.begin() + kRare, {},
                            [&](std::uint32_t number) { return std::pair(~counts[number], number); });
  common.resize(kRare);
  std::vector<std::uint8_t> code_of(counts.size(), kRare);
  for (std::uint8_t code = 0; code < kRare; ++code) code_of[common[code]] = code;

  std::string codes;
  std::vector<std::uint32_t> rare;
  for (std::size_t index = 0; index < numbers.size(); ++index) {
    if (index % kGroup == 0) append_raw(codes, static_cast<std::uint32_t>(rare.size()));
    codes += static_cast<char>(code_of[numbers[index]]);
    if (code_of[numbers[index]] == kRare) rare.push_back(numbers[index]);
  }
  return {std::move(codes), pack(common), pack(rare)};
}

SkewedArray::SkewedArray(Section codes, Section common, Section rare) : codes_(codes), common_(kRare), rare_(rare) {
  const PackedArray packed(common);
  for (std::size_t code = 0; code < kRare; ++code) common_[code] = packed[code];
}

std::uint32_t SkewedArray::rare_at(std::size_t index) const {
  const std::size_t group = index / kGroup * kGroupSize;
  const auto before = std::ranges::count(codes_.view(group + 4, index % kGroup), static_cast<char>(kRare));
  return rare_[codes_.load<std::uint32_t>(group) + static_cast<std::size_t>(before)];
}

}  // namespace barq::engine
