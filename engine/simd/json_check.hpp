// Checks strict JSON 64 bytes at a time, with one bit for each byte and hardly a branch.
//
// A token is a sign, an opening quote, or the first byte of a word. One addition takes a whole set of tokens to those
// that follow them, since a carry runs through the bytes between. The grammar is then a few equations between such
// sets, such as "what follows the keys is the colons". Only brackets are taken one by one, for the stack that tells
// which commas are in an object.
//
// It only ever says "this is sound, and ends here". All else, be it an error, a comment or great depth, is left to the
// reader, which is therefore the one source of errors. As in generic.hpp, it may use no inline function of other files.
#pragma once

#include "engine/simd/kernels.hpp"

namespace barq::engine {

// For a vector shuffle, which looks each byte up by its low four bits: it gives the byte itself only for these.
template <char... kBytes>
struct NibbleTable {
  consteval NibbleTable() {
    for (char& entry : entries) entry = '\xFF';
    ((entries[kBytes & 15] = kBytes), ...);
  }

  static_assert(((1U << (kBytes & 15)) + ...) == ((1U << (kBytes & 15)) | ...), "their low bits must differ");
  char entries[16] = {};
};

template <class Block>
class JsonCheck {
 public:
  static const char* skip_container(const char* text, const char* end) {
    for (JsonCheck check; text < end; text += 64) {
      if (check.in_string_ != 0 && check.is_escaped_ == 0) text = skip_plain_blocks(text, end);
      if (!check.take_block(text)) return nullptr;
      if (check.open_ != 1) continue;
      const char* const past = text + 64 - __builtin_clzll(check.within_);
      return past <= end ? past : nullptr;
    }
    return nullptr;
  }

 private:
  using Mask = std::uint64_t;

  static int lowest(Mask mask) { return __builtin_ctzll(mask); }

  // One byte on, from block to block.
  static Mask shifted(Mask mask, Mask& carry) {
    const Mask result = mask << 1 | carry;
    carry = mask >> 63;
    return result;
  }

  // The first byte after each of `from` that is one of `stops`, which include them.
  static Mask next(Mask from, Mask stops, Mask& carry) {
    Mask sum = 0;
    const bool runs_over = __builtin_add_overflow(~stops, from << 1 | carry, &sum);
    carry = static_cast<Mask>(runs_over) | from >> 63;
    return sum & stops;
  }

  // The backslashes that start an escape: in each run of them, the first, the third and so on.
  static Mask escapes_among(Mask backslashes) {
    constexpr Mask kEven = 0x5555555555555555;
    // Adding its first bit to a run clears the run.
    const Mask in_even_run = backslashes & ~(backslashes + (backslashes & ~(backslashes << 1) & kEven));
    return backslashes & (in_even_run ^ ~kEven);
  }

  static bool is_rare_escape(const char* at) {
    if (at[1] != 'u') return at[1] == 'r' || at[1] == 'b';
    bool is_hex = true;
    for (int digit = 2; digit < 6; ++digit) {
      const unsigned c = static_cast<unsigned char>(at[digit]);
      is_hex &= (c - '0' < 10) | ((c | 0x20) - 'a' < 6);
    }
    return is_hex;
  }

  // `at` is on what neither a whole number nor a fraction has.
  static bool is_rest_of_word(const char* at, bool is_first) {
    if (is_first) {
      const bool is_false = __builtin_memcmp(at, "false", 5) == 0;
      if (!is_false && __builtin_memcmp(at, "true", 4) != 0 && __builtin_memcmp(at, "null", 4) != 0) return false;
      at += is_false ? 5 : 4;
    } else {
      if ((*at | 0x20) != 'e') return false;
      at += at[1] == '+' || at[1] == '-' ? 2 : 1;
      // A longer exponent is left to the reader, so that this stays within the padding.
      const char* const digits = at;
      while (at < digits + 8 && *at >= '0' && *at <= '9') ++at;
      if (at == digits) return false;
    }
    return *at == ',' || *at == '}' || *at == ']' || *at == ' ' || *at == '\n' || *at == '\r' || *at == '\t';
  }

  // Gives the bytes whose innermost container is an object; a bracket counts for what follows it.
  Mask follow_brackets(const char* text, Mask brackets) {
    const Mask before = 0 - (open_ & 1);
    Mask changes = 0;
    for (; brackets != 0; brackets &= brackets - 1) {
      // Of the four brackets, the bit 2 is set in those that open, and the bit 32 in the braces.
      const Mask bracket = static_cast<unsigned char>(text[lowest(brackets)]);
      const Mask now = (2 * open_ + (bracket >> 5 & 1)) >> (~bracket & 2);
      changes |= ((now ^ open_) & 1) << lowest(brackets);
      open_ = now;
      if (open_ - 2 >= (Mask{2} << kMostCheckedDepth) - 2) {
        within_ = brackets ^ (brackets - 1);
        break;
      }
    }
    return Block::running_parity(changes) ^ before;
  }

  Mask faults_in_words(const char* text, Mask words, Mask starts) {
    const Block block(text);
    const Mask digits = block.digits();
    const Mask before_digit = Block(text + 1).digits();
    const Mask signs = block.equal('-') & starts;
    const Mask points = block.equal('.') & words;
    const Mask first_digits = starts | shifted(signs, after_sign_);
    Mask faults = ((signs | points) & ~before_digit) | (first_digits & block.equal('0') & before_digit);
    faults |= points & (starts | next(points, ~digits, in_fraction_));
    const Mask others = words & ~(digits | signs | points);
    for (Mask rest = others & ~shifted(others, after_other_) & within_; rest != 0; rest &= rest - 1) {
      if (!is_rest_of_word(text + lowest(rest), (starts >> lowest(rest) & 1) != 0)) return ~Mask{0};
    }
    return faults;
  }

  // In a string, a block without a quote, a backslash or a control character changes nothing.
  static const char* skip_plain_blocks(const char* text, const char* end) {
    for (; text + 64 < end; text += 64) {
      const Block block(text);
      if ((block.template one_of<'"', '\\'>() | block.controls()) != 0) break;
    }
    return text;
  }

  bool take_block(const char* text) {
    const Block block(text);
    const Mask escapes = escapes_among(block.equal('\\') & ~is_escaped_);
    const Mask quotes = block.equal('"') & ~shifted(escapes, is_escaped_);
    // With their opening quotes, and without the closing ones.
    const Mask strings = Block::running_parity(quotes) ^ in_string_;
    in_string_ = 0 - (strings >> 63);
    const Mask opens = (block.equal('{') | block.equal('[')) & ~strings;
    const Mask closing_braces = block.equal('}') & ~strings;
    const Mask closes = closing_braces | (block.equal(']') & ~strings);
    const Mask commas = block.equal(',') & ~strings;
    const Mask colons = block.equal(':') & ~strings;
    const Mask signs = opens | closes | commas | colons;
    const Mask words = ~(signs | block.template one_of<' ', '\t', '\r', '\n'>() | quotes | strings);
    const Mask word_starts = words & ~shifted(words, in_word_);
    const Mask string_starts = quotes & strings;
    const Mask tokens = signs | string_starts | word_starts;

    const Mask was_in_object = open_ & 1;
    const Mask in_object = follow_brackets(text, opens | closes);
    const Mask keys = next((opens | commas) & in_object, tokens, wants_key_) & ~closes;
    const Mask empty_ends = next(opens, tokens, follows_open_) & closes;
    const Mask value_ends = (string_starts & ~keys) | word_starts | closes;
    Mask faults = (keys & ~string_starts) | (next(keys, tokens, follows_key_) ^ colons);
    faults |= next(value_ends, tokens, follows_value_) ^ commas ^ closes ^ empty_ends;
    faults |= (closes & (in_object << 1 | was_in_object)) ^ closing_braces;
    faults |= block.controls() & strings;

    const Mask before_usual = Block(text + 1).template one_of<'"', '\\', '/', 'n', 't', 'f'>();
    for (Mask rest = escapes & ~before_usual & within_; rest != 0; rest &= rest - 1) {
      if (!is_rare_escape(text + lowest(rest))) return false;
    }
    if (words != 0) {
      faults |= faults_in_words(text, words, word_starts);
    } else {
      after_sign_ = in_fraction_ = after_other_ = 0;
    }
    return (faults & within_) == 0 && open_ >> kMostCheckedDepth < 2;
  }

  Mask open_ = 1;           // Below this one, a bit for each open container, which is set for an object.
  Mask within_ = ~Mask{0};  // The bytes of the block that belong to the container.

  // What one block hands on to the next.
  Mask in_string_ = 0;  // All ones, or none. The others are one bit.
  Mask is_escaped_ = 0;
  Mask in_word_ = 0;
  Mask after_sign_ = 0;
  Mask in_fraction_ = 0;
  Mask after_other_ = 0;
  Mask wants_key_ = 0;
  Mask follows_open_ = 0;
  Mask follows_key_ = 0;
  Mask follows_value_ = 0;
};

}  // namespace barq::engine
