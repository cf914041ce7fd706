// Checks XML's start tags with one bit for each byte, and marks their parts, so that the reader need not look for them:
//
//   <rom name="a.bin"  size="8"/>
//    ^  ^^   ^      ^  ^   ^  ^ ^
//
// The marks are the start of the element's name and the byte after it; for each attribute its start, its `=` and its
// closing quote; and the `>`, unless that is the byte after the name. As for JSON (json_check.hpp), the grammar is a
// few equations between masks.
//
// The check takes only *plain* tags: names in ASCII that start with a letter and have no prefix, no space around the
// `=`, and values in double quotes that need no decoding and have no `>`. It stops at any other, which is left to the
// reader. Nothing but start tags is looked at, so what looks like one in a comment is marked too, and never asked
// about.
#pragma once

#include "engine/simd/kernels.hpp"
#include "engine/simd/streams.hpp"

namespace barq::engine {

template <class Block>
class XmlCheck : Streams<Block> {
 public:
  static std::size_t mark_tags(const char* text, std::size_t size, std::uint32_t* marks) {
    std::uint32_t* end = XmlCheck().mark_until_fault(text, size, marks);
    while (end > marks && (end[-1] >= size || text[end[-1]] != '>')) --end;
    return static_cast<std::size_t>(end - marks);
  }

 private:
  static_assert(kMarkSlack >= 64 + 16, "the rest of the last block, and what listing writes past it");

  using Lanes = typename Block::Lanes;

  std::uint32_t* mark_until_fault(const char* text, std::size_t size, std::uint32_t* marks) {
    for (std::uint32_t offset = 0; offset < size;) {
      const std::size_t blocks = XmlCheck::blocks_in(size - offset);
      for (std::size_t at = 0; at < blocks; ++at) classify(Block(text + offset + 64 * at), at);
      for (std::size_t at = 0; at < blocks; at += XmlCheck::kLanes) find_parts(at);
      for (std::size_t at = 0; at < blocks; ++at, offset += 64) {
        if (faults_[at] != 0)
          return Block::template list_bits<12>(parts_[at] & before_lowest(faults_[at]), offset, marks);
        marks = Block::template list_bits<12>(parts_[at], offset, marks);
      }
    }
    return marks;
  }

  void classify(const Block& block, std::size_t at) {
    opens_[at] = block.equal('<');
    closes_[at] = block.equal('>');
    quotes_[at] = block.equal('"');
    equals_[at] = block.equal('=');
    slashes_[at] = block.equal('/');
    ampersands_[at] = block.equal('&');
    controls_[at] = block.controls();
    spaces_[at] = block.template one_of<' ', '\t', '\r', '\n'>();
    letters_[at] = block.letters();
    others_in_names_[at] = block.template one_of<'0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '-', '.', '_'>();
  }

  // Only the first of the faults is sure to be one.
  void find_parts(std::size_t at) {
    const Lanes opens = opens_.from(at);
    const Lanes closes = closes_.from(at);
    const Lanes letters = letters_.from(at);
    const Lanes firsts = after_open_(opens) & letters;
    const Lanes tags = tags_(firsts, closes);
    const Lanes quotes = quotes_.from(at) & tags;
    const Lanes values = quoted_(quotes);
    const Lanes markup = tags & ~(values | quotes);

    const Lanes names = (letters | others_in_names_.from(at)) & markup;
    const Lanes spaces = spaces_.from(at) & markup;
    const Lanes equals = equals_.from(at) & markup;
    const Lanes slashes = slashes_.from(at) & markup;
    const Lanes after_name = after_name_(names);
    const Lanes name_ends = after_name & ~names;
    const Lanes attributes = names & ~after_name & ~firsts;

    Lanes faults = values & (opens | closes | ampersands_.from(at) | controls_.from(at));
    faults |= markup & ~(names | spaces | equals | slashes | closes);
    faults |= attributes & ~(letters & after_space_(spaces));
    faults |= (name_ends & ~element_names_(firsts, ~names)) ^ equals;
    faults |= after_equals_(equals) ^ (quotes & values);
    faults |= after_slash_(slashes) & ~closes;
    faults_.set(at, faults);
    parts_.set(at, firsts | name_ends | attributes | (quotes & ~values) | (closes & tags));
  }

  typename XmlCheck::Batch opens_, closes_, quotes_, equals_, slashes_, ampersands_, controls_, spaces_;
  typename XmlCheck::Batch letters_, others_in_names_;
  typename XmlCheck::Batch parts_, faults_;
  typename XmlCheck::Shift after_open_, after_name_, after_space_, after_equals_, after_slash_;
  typename XmlCheck::SpansFrom tags_, element_names_;
  typename XmlCheck::Quoted quoted_;
};

}  // namespace barq::engine
