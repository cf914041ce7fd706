#include "frontends/json/json_checker.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <string_view>

#include "engine/shortcuts.hpp"
#include "text/numbers.hpp"

namespace barq::front {
namespace {

// What may come next. Each is the place of its six bits in a row of transitions, so that a step is one shift.
enum Expected : unsigned {
  kNothing = 0,
  kValue = 6,
  kValueOrEnd = 12,
  kKey = 18,
  kKeyOrEnd = 24,
  kColon = 30,
  kCommaOrEnd = 36,
};

// By the first byte of a token.
struct TokenTables {
  std::array<std::array<std::uint64_t, 2>, 256> rows = {};  // In an array, and in an object.
  // The word of open containers is shifted left by one, takes `is_object`, and is shifted right by `shift`.
  std::array<std::uint8_t, 256> is_object = {};
  std::array<std::uint8_t, 256> shift = {};
  std::array<bool, 256> starts_word = {};
  std::array<bool, 256> may_follow_word = {};
};

constexpr TokenTables kTokenTables = [] {
  TokenTables tables;
  const auto allow = [&](unsigned char token, std::initializer_list<Expected> froms, Expected in_array,
                         Expected in_object) {
    for (const Expected from : froms) {
      tables.rows[token][0] |= std::uint64_t{in_array} << from;
      tables.rows[token][1] |= std::uint64_t{in_object} << from;
    }
  };
  for (const char token : std::string_view("\"-0123456789tfn")) {
    allow(static_cast<unsigned char>(token), {kValue, kValueOrEnd}, kCommaOrEnd, kCommaOrEnd);
    tables.starts_word[static_cast<unsigned char>(token)] = token != '"';
  }
  allow('"', {kKey, kKeyOrEnd}, kNothing, kColon);
  allow(':', {kColon}, kNothing, kValue);
  allow(',', {kCommaOrEnd}, kValue, kKey);
  allow('[', {kValue, kValueOrEnd}, kValueOrEnd, kValueOrEnd);
  allow('{', {kValue, kValueOrEnd}, kKeyOrEnd, kKeyOrEnd);
  allow(']', {kValueOrEnd, kCommaOrEnd}, kCommaOrEnd, kNothing);
  allow('}', {kKeyOrEnd, kCommaOrEnd}, kNothing, kCommaOrEnd);
  tables.is_object['{'] = 1;
  tables.shift.fill(1);
  tables.shift['['] = tables.shift['{'] = 0;
  tables.shift[']'] = tables.shift['}'] = 2;
  for (const char byte : std::string_view(",]} \t\r\n"))
    tables.may_follow_word[static_cast<unsigned char>(byte)] = true;
  return tables;
}();

bool is_sound_word(const char* at, const char* end) {
  const std::string_view start(at, 5);
  const char* const past = start.starts_with("true") || start.starts_with("null") ? at + 4
                           : start == "false"                                     ? at + 5
                                                                                  : text::skip_json_number(at, end);
  return past != nullptr && kTokenTables.may_follow_word[static_cast<unsigned char>(*past)];
}

}  // namespace

void JsonChecker::start() {
  constexpr int kFirstCredit = 16;
  marked_from_ = nullptr;
  blocks_ = 0;
  credit_ = kFirstCredit;
}

const char* JsonChecker::skip_container(const char* at, const char* end) {
  constexpr int kCostOfDeclining = 4;
  assert(at < end && (*at == '{' || *at == '['));
  if (credit_ <= 0) return nullptr;
  const char* const past = follow_tokens(at, end);
  note_shortcut(past == nullptr ? engine::Shortcut::masks_declined : engine::Shortcut::checked_by_masks);
  credit_ += past == nullptr ? -kCostOfDeclining : 1;
  return past;
}

void JsonChecker::mark(const char* from, const char* end, std::size_t most_blocks) {
  marked_from_ = from;
  blocks_ = std::min({static_cast<std::size_t>(end - from + 63) / 64, most_blocks, kMostBlocks});
  kernels_.mark_json_tokens(from, blocks_, carry_, masks_);
}

const char* JsonChecker::follow_tokens(const char* at, const char* end) {
  // Marks that have a token at the bracket agree that it is outside all strings, whatever came before.
  std::size_t offset = blocks_ > 0 && at >= marked_from_ ? static_cast<std::size_t>(at - marked_from_) : 64 * blocks_;
  if (offset >= 64 * blocks_ || (masks_[offset / 64] >> offset % 64 & 1) == 0) {
    // The batches start small, in case only this container is wanted.
    carry_ = {};
    mark(at, end, 4);
    offset = 0;
  }
  std::size_t block = offset / 64;
  const char* text = marked_from_ + 64 * block;
  std::uint64_t tokens = masks_[block] & ~std::uint64_t{0} << offset % 64;
  std::uint64_t open = 1;  // Below this one, a bit for each open container.
  std::uint64_t expected = kValue;
  for (;;) {
    for (; tokens != 0; tokens &= tokens - 1) {
      const char* const token = text + __builtin_ctzll(tokens);
      const auto first = static_cast<unsigned char>(*token);
      expected = kTokenTables.rows[first][open & 1] >> (expected & 63);
      open = (2 * open + kTokenTables.is_object[first]) >> kTokenTables.shift[first];
      if (open - 2 >= (std::uint64_t{2} << kMostDepth) - 2)
        return open == 1 && (expected & 63) != kNothing && token < end ? token + 1 : nullptr;
      if (kTokenTables.starts_word[first] && !is_sound_word(token, end)) return nullptr;
    }
    text += 64;
    if (++block == blocks_) {
      if (text >= end || (expected & 63) == kNothing) return nullptr;
      mark(text, end, 2 * blocks_);
      block = 0;
    }
    tokens = masks_[block];
  }
}

}  // namespace barq::front
