// A cutter needs the whole stack of open containers only at the end of its text. Before the last place where that stack
// was empty, the depth is all that matters, and for most blocks that is a count of two masks.
#pragma once

#include "engine/simd/kernels.hpp"
#include "engine/simd/streams.hpp"

namespace barq::engine {

template <class Block>
class Skimmer : Streams<Block> {
 public:
  static Skim skim_json(const char* text, std::size_t size, std::size_t depth, bool starts_in_string) {
    typename Skimmer::Batch backslashes, quotes, opens, closes, slashes, newlines;
    typename Skimmer::Escaped escaped;
    typename Skimmer::Quoted quoted(starts_in_string);
    const auto classify = [&](const Block& block, std::size_t at) {
      backslashes[at] = block.equal('\\');
      quotes[at] = block.equal('"');
      opens[at] = block.equal_in_any_case('{');
      closes[at] = block.equal_in_any_case('}');
      slashes[at] = block.equal('/');
      newlines[at] = block.equal('\n');
    };
    return skim(text, size, depth, classify, [&](std::size_t at) {
      const Lanes strings = quoted(quotes.from(at) & ~escaped(backslashes.from(at)));
      return Steps{opens.from(at) & ~strings, closes.from(at) & ~strings,
                   ((slashes.from(at) | backslashes.from(at)) & ~strings) | (newlines.from(at) & strings)};
    });
  }

  // An element opens just after its `<`, and closes at the `>` of its end tag or of its empty tag.
  static Skim skim_xml(const char* text, std::size_t size, std::size_t depth) {
    typename Skimmer::Batch opens, closes, slashes, signs_of_other_markup;
    typename Skimmer::Shift after_open, after_slash;
    typename Skimmer::SpansFrom all_tags, end_tags;
    const auto classify = [&](const Block& block, std::size_t at) {
      opens[at] = block.equal('<');
      closes[at] = block.equal('>');
      slashes[at] = block.equal('/');
      signs_of_other_markup[at] = block.template one_of<'!', '?'>();
    };
    return skim(text, size, depth, classify, [&](std::size_t at) {
      const Lanes firsts = after_open(opens.from(at));
      const Lanes ends = closes.from(at);
      const Lanes tags = all_tags(firsts, ends);
      return Steps{firsts & ~slashes.from(at),
                   ends & (end_tags(firsts & slashes.from(at), ends) | after_slash(slashes.from(at))),
                   (opens.from(at) & tags) | (ends & ~tags) | (firsts & signs_of_other_markup.from(at))};
    });
  }

 private:
  using Lanes = typename Block::Lanes;

  struct Steps {
    Lanes down;
    Lanes up;
    Lanes unusual;
  };

  template <class Classify, class FindSteps>
  static Skim skim(const char* text, std::size_t size, std::size_t depth, const Classify& classify,
                   const FindSteps& find_steps) {
    typename Skimmer::Batch down, up, unpaired_up, unusual;
    Skim result;
    while (const std::size_t blocks = Skimmer::blocks_in((size - result.stop) / 64 * 64)) {
      for (std::size_t at = 0; at < blocks; ++at) classify(Block(text + result.stop + 64 * at), at);
      for (std::size_t at = 0; at < blocks; at += Skimmer::kLanes) {
        const Steps steps = find_steps(at);
        down.set(at, steps.down);
        up.set(at, steps.up);
        // A step up that directly follows a step down in its block leads to no new low.
        unpaired_up.set(at, steps.up & ~(~(steps.down | steps.up) + (steps.down << 1)));
        unusual.set(at, steps.unusual);
      }
      for (std::size_t at = 0; at < blocks; ++at, result.stop += 64) {
        if (unusual[at] != 0 || depth >= kMostSkimmedDepth) return result;
        if (bits_in(unpaired_up[at]) >= depth && !find_last_end(down[at], up[at], depth, result)) return result;
        depth = depth + bits_in(down[at]) - bits_in(up[at]);
      }
    }
    return result;
  }

  // Returns false if the block closes too much.
  static bool find_last_end(Mask down, Mask up, std::size_t depth, Skim& result) {
    for (std::size_t closed = 1; up != 0; up &= up - 1, ++closed) {
      const std::size_t opened = depth + bits_in(down & before_lowest(up));
      if (closed > opened) return false;
      result.last_end = closed == opened ? result.stop + lowest(up) + 1 : result.last_end;
    }
    return true;
  }
};

}  // namespace barq::engine
