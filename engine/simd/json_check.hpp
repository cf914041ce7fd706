// Checks strict JSON with one bit for each byte and hardly a branch, and pairs its brackets.
//
// The check sees only what json_squeezer.hpp has left. A token is a sign, a quote, or the first byte of a word, and one
// addition takes a whole set of tokens to those that follow them (streams.hpp). The grammar is then a few equations
// between such sets, such as "what follows the keys is the colons". Only brackets are taken one by one, for the stack.
//
// The check only ever says "this container is sound, and ends here". All else, be it an error, a comment, great depth
// or the text between the outermost containers, is left to the reader, which is therefore the one source of errors. As
// in generic.hpp, it may use no inline function that other files share.
#pragma once

#include "engine/simd/json_squeezer.hpp"

namespace barq::engine {

template <class Block>
class JsonCheck : Streams<Block> {
 public:
  static std::size_t pair_brackets(const char* text, std::size_t size, const BracketTable& table) {
    constexpr std::size_t kBatchSize = 64 * JsonCheck::kBatch;
    constexpr std::size_t kLookahead = 16;  // What a word that starts in the batch may need.
    alignas(64) char squeezed[2 * kBatchSize + kLookahead + 64];
    JsonSqueezer<Block> squeezer(text, size, table);
    JsonCheck check(table);
    for (char* end = squeezed;;) {
      if (squeezer.has_more()) end = squeezer.squeeze_batch(end);
      const auto held = static_cast<std::size_t>(end - squeezed);
      if (squeezer.has_more() && held < kBatchSize + kLookahead) continue;
      __builtin_memset(end, ' ', 64);
      if (!check.take_batch(squeezed, JsonCheck::blocks_in(held))) return check.sound_;
      const std::size_t rest = held > kBatchSize ? held - kBatchSize : 0;
      __builtin_memmove(squeezed, squeezed + kBatchSize, rest);
      end = squeezed + rest;
      if (rest == 0) return check.sound_;
    }
  }

 private:
  using Lanes = typename Block::Lanes;

  explicit JsonCheck(const BracketTable& table) : partners_(table.partners) {
    open_[0] = static_cast<std::uint32_t>(2 * (table.room - 1));
  }

  // `at` is on the first byte of true, false or null, or else on the letter of an exponent.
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

  // Returns false at a fault.
  bool take_batch(const char* text, std::size_t blocks) {
    std::size_t earlier_brackets = number_;
    std::size_t followed = 0;
    for (; followed < blocks && depth_ <= kMostCheckedDepth; ++followed) {
      classify(text + 64 * followed, followed);
      follow_brackets(text + 64 * followed, followed);
    }
    for (std::size_t at = 0; at < followed; at += JsonCheck::kLanes) find_faults(at);
    for (std::size_t at = 0; at < followed; ++at, text += 64) {
      Mask rest = rests_of_words_[at];
      while (rest != 0 && is_rest_of_word(text + lowest(rest), (word_starts_[at] >> lowest(rest) & 1) != 0))
        rest &= rest - 1;
      const Mask faults = faults_[at] | rest;
      const Mask brackets = opens_[at] | closes_[at];
      const Mask sound_ends = now_outside_[at] & before_lowest(faults);
      const std::size_t through_last = earlier_brackets + bits_in(brackets << __builtin_clzll(sound_ends | 1));
      sound_ = sound_ends != 0 ? through_last : sound_;
      earlier_brackets += bits_in(brackets);
      if (faults != 0) return false;
    }
    return depth_ <= kMostCheckedDepth;
  }

  void classify(const char* text, std::size_t at) {
    const Block block(text);
    strings_[at] = block.equal('"');
    opens_[at] = block.equal_in_any_case('{');
    closes_[at] = block.equal_in_any_case('}');
    closing_braces_[at] = block.equal('}');
    commas_[at] = block.equal(',');
    colons_[at] = block.equal(':');
    spaces_[at] = block.template one_of<' ', '\t', '\r', '\n'>();
    digits_[at] = block.digits();
    zeros_[at] = block.equal('0');
    minuses_[at] = block.equal('-');
    points_[at] = block.equal('.');
  }

  // Stops at one that closes too many, or opens too many. Both stores are made for any bracket, to spare a branch: the
  // one that does not fit it is overwritten or never read.
  void follow_brackets(const char* text, std::size_t at) {
    Mask in_object = 0;
    Mask outside = 0;
    std::size_t depth = depth_;
    std::size_t number = number_;
    for (Mask rest = opens_[at] | closes_[at]; rest != 0; rest &= rest - 1, ++number) {
      // Of the four brackets, the bit 2 is set in those that open, and the bit 32 in the braces.
      const unsigned bracket = static_cast<unsigned char>(text[lowest(rest)]);
      partners_[open_[depth] / 2] = static_cast<std::uint32_t>(number);
      open_[depth + 1] = static_cast<std::uint32_t>(2 * number + (bracket >> 5 & 1));
      depth = depth + (bracket & 2) - 1;
      if (depth > kMostCheckedDepth) break;
      in_object |= Mask{open_[depth] & 1} << lowest(rest);
      outside |= static_cast<Mask>(depth == 0) << lowest(rest);
    }
    depth_ = depth;
    number_ = number;
    now_in_object_[at] = in_object;
    now_outside_[at] = outside;
  }

  void find_faults(std::size_t at) {
    const Lanes strings = strings_.from(at);
    const Lanes opens = opens_.from(at);
    const Lanes closes = closes_.from(at);
    const Lanes commas = commas_.from(at);
    const Lanes colons = colons_.from(at);
    const Lanes signs = opens | closes | commas | colons;
    const Lanes words = ~(signs | strings | spaces_.from(at));
    const Lanes word_starts = words & ~after_word_(words);
    const Lanes tokens = signs | strings | word_starts;
    // In these two a bracket belongs with the bytes before it: in `{}`, only the second is in the object.
    const Lanes in_object = in_object_(now_in_object_.from(at), opens | closes);
    const Lanes inside = ~outside_(now_outside_.from(at), opens | closes);

    const Lanes keys = after_key_sign_((opens & now_in_object_.from(at)) | (commas & in_object), tokens) & ~closes;
    const Lanes empty_ends = after_open_(opens, tokens) & closes;
    const Lanes value_ends = (strings & ~keys) | word_starts | closes;
    Lanes faults = (keys & ~strings) | (after_key_(keys, tokens) ^ colons);
    faults |= after_value_(value_ends, tokens) ^ commas ^ closes ^ empty_ends;
    faults |= (closes & in_object) ^ closing_braces_.from(at);

    const Lanes digits = digits_.from(at);
    const Lanes minuses = minuses_.from(at) & word_starts & inside;
    const Lanes points = points_.from(at);
    const Lanes after_minus = after_minus_(minuses);
    faults |= (after_minus | after_point_(points & inside)) & ~digits;
    faults |= after_first_zero_((word_starts | after_minus) & zeros_.from(at)) & digits;
    faults |= points & (word_starts | after_fraction_(points, ~digits));
    const Lanes others = words & ~(digits | minuses | points);

    faults_.set(at, faults & inside);
    word_starts_.set(at, word_starts);
    rests_of_words_.set(at, others & ~after_other_(others) & inside);
  }

  typename JsonCheck::Batch strings_, opens_, closes_, closing_braces_, commas_, colons_, spaces_;
  typename JsonCheck::Batch digits_, zeros_, minuses_, points_;
  // The brackets after which the innermost container is an object, and those after which there is none.
  typename JsonCheck::Batch now_in_object_, now_outside_;
  typename JsonCheck::Batch faults_, word_starts_, rests_of_words_;

  typename JsonCheck::Shift after_word_, after_minus_, after_point_, after_first_zero_, after_other_;
  typename JsonCheck::NextAfter after_key_sign_, after_open_, after_key_, after_value_, after_fraction_;
  typename JsonCheck::SpansAfter in_object_, outside_{true};

  std::uint32_t* partners_;
  // From 1 on, for each open container: twice the number of its bracket, plus one for an object. The entry 0 names a
  // spare partner.
  std::uint32_t open_[kMostCheckedDepth + 2] = {};
  std::size_t depth_ = 0;
  std::size_t number_ = 0;  // The number of the next bracket.
  std::size_t sound_ = 0;   // So many brackets make up sound containers.
};

}  // namespace barq::engine
