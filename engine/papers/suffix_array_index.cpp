// A suffix array in memory as one of the string indexes. An index file stores its own, and searches that directly.
#include <algorithm>

#include "engine/base/sorted.hpp"
#include "engine/papers/string_index.hpp"

namespace barq::engine {
namespace {

class SuffixArray : public StringIndex {
 public:
  explicit SuffixArray(Letters text) : text_(text) {
    std::vector<std::uint32_t> alphabet(text.begin(), text.end());
    sort_unique(alphabet);
    std::vector<std::uint32_t> dense(text.size());
    std::ranges::transform(text, dense.begin(), [&](std::uint32_t letter) {
      return static_cast<std::uint32_t>(std::ranges::lower_bound(alphabet, letter) - alphabet.begin());
    });
    suffixes_ = sort_suffixes(dense, static_cast<std::uint32_t>(alphabet.size()));
  }

  void find(Letters word, std::vector<Node>& starts) const override {
    const auto [first, end] = suffix_range(
        word, static_cast<Node>(text_.size()), [&](std::size_t at) { return text_[at]; },
        [&](Node rank) { return suffixes_[rank]; });
    starts.insert(starts.end(), suffixes_.begin() + first, suffixes_.begin() + end);
  }

 private:
  Letters text_;
  std::vector<Node> suffixes_;
};

}  // namespace

std::unique_ptr<StringIndex> make_suffix_array(Letters text) { return std::make_unique<SuffixArray>(text); }

}  // namespace barq::engine
