// The first step of json_check.hpp. Most of real JSON is in strings, so this checks those and squeezes them out, with
// all repeated white space:
//
//   {"name":   "Ada", "tags": [1.5, true]}      becomes      {": ", ": [1.5, true]}
//
// The squeezer also lists the offsets of the brackets, and marks the quotes. The text ends at a fault in a string.
#pragma once

#include "engine/simd/kernels.hpp"
#include "engine/simd/streams.hpp"

namespace barq::engine {

template <class Block>
class JsonSqueezer : Streams<Block> {
 public:
  JsonSqueezer(const char* text, std::size_t size, const BracketTable& table)
      : text_(text),
        size_(size),
        offsets_(table.offsets),
        most_offsets_(table.offsets + table.room - kBracketSlack),
        all_quotes_(table.quotes) {}

  bool has_more() const { return at_ < size_; }

  // Writes up to 64 bytes more than it keeps, and gives the end of what it keeps.
  char* squeeze_batch(char* out) {
    const char* const text = text_ + at_;
    std::size_t blocks = JsonSqueezer::blocks_in(size_ - at_);
    for (std::size_t at = 0; at < blocks; ++at) classify(Block(text + 64 * at), at);
    Lanes unusual = {};
    Mask empty_blocks = 0;
    for (std::size_t at = 0; at < blocks; at += JsonSqueezer::kLanes) {
      unusual |= find_kept(at);
      empty_blocks |= Mask{Block::full_lanes(~kept_.from(at))} << at;
    }
    if (Block::full_lanes(~unusual) != first_bits(JsonSqueezer::kLanes)) end_at_first_fault(blocks);
    if (size_ - at_ < 64 * blocks) {
      blocks = JsonSqueezer::blocks_in(size_ - at_);
      if (size_ % 64 != 0) kept_[blocks - 1] &= first_bits(size_ % 64);
    }
    std::uint32_t* offsets = offsets_;
    const auto base = static_cast<std::uint32_t>(at_);
    for (Mask rest = first_bits(blocks) & ~empty_blocks; rest != 0; rest &= rest - 1) {
      const unsigned at = lowest(rest);
      const Mask kept = kept_[at];
      offsets = Block::template list_bits<4>(brackets_[at] & kept, base + 64 * at, offsets);
      out = Block(text + std::size_t{64} * at).copy_marked(kept, out);
    }
    offsets_ = offsets;
    at_ = offsets_ > most_offsets_ ? size_ : at_ + 64 * blocks;
    return out;
  }

 private:
  static_assert(kBracketSlack > 64 * JsonSqueezer::kBatch + 16, "a batch of brackets, and what listing writes past it");
  static_assert(kQuoteSlack >= JsonSqueezer::kLanes + 2);

  using Lanes = typename Block::Lanes;

  static bool is_rare_escape(const char* letter) {
    if (*letter != 'u') return *letter == 'r' || *letter == 'b';
    bool is_hex = true;
    for (int digit = 1; digit < 5; ++digit) {
      const unsigned c = static_cast<unsigned char>(letter[digit]);
      is_hex &= (c - '0' < 10) | ((c | 0x20) - 'a' < 6);
    }
    return is_hex;
  }

  void classify(const Block& block, std::size_t at) {
    backslashes_[at] = block.equal('\\');
    quotes_[at] = block.equal('"');
    spaces_[at] = block.template one_of<' ', '\t', '\r', '\n'>();
    controls_[at] = block.controls();
    usual_escapes_[at] = block.template one_of<'"', '\\', '/', 'n', 't', 'f'>();
    brackets_[at] = block.template one_of_in_any_case<'{', '}'>();
  }

  // Gives the bytes that need a closer look.
  Lanes find_kept(std::size_t at) {
    const Lanes escaped = escaped_(backslashes_.from(at));
    const Lanes quotes = quotes_.from(at) & ~escaped;
    __builtin_memcpy(all_quotes_ + at_ / 64 + at, &quotes, sizeof quotes);
    const Lanes strings = quoted_(quotes);
    const Lanes spaces = spaces_.from(at);
    kept_.set(at, ~((strings ^ quotes) | (spaces & after_space_(spaces))));
    controls_.set(at, controls_.from(at) & strings);
    rare_escapes_.set(at, escaped & ~usual_escapes_.from(at));
    return controls_.from(at) | rare_escapes_.from(at);
  }

  void end_at_first_fault(std::size_t blocks) {
    for (std::size_t at = 0; at < blocks; ++at) {
      Mask faults = rare_escapes_[at];
      while (faults != 0 && is_rare_escape(text_ + at_ + 64 * at + lowest(faults))) faults &= faults - 1;
      if ((faults |= controls_[at]) == 0) continue;
      if (const std::size_t fault = at_ + 64 * at + lowest(faults); fault < size_) size_ = fault;
      return;
    }
  }

  typename JsonSqueezer::Batch backslashes_, quotes_, spaces_, controls_, usual_escapes_, brackets_;
  typename JsonSqueezer::Batch kept_, rare_escapes_;
  typename JsonSqueezer::Escaped escaped_;
  typename JsonSqueezer::Quoted quoted_;
  typename JsonSqueezer::Shift after_space_;
  const char* text_;
  std::size_t size_;
  std::size_t at_ = 0;
  std::uint32_t* offsets_;
  const std::uint32_t* most_offsets_;
  Mask* all_quotes_;
};

}  // namespace barq::engine
