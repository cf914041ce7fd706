#include "query/run/literal_filter.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"
#include "engine/simd/kernels.hpp"

namespace barq::query {
namespace {

// Each rare needle costs a pass over the text, about a twentieth of building its trees.
constexpr std::size_t kMostNeedles = 16;
// Which label is rare can only be guessed, so a rule gets several, and more if it need not share the needles.
constexpr std::size_t kSpareClauses = 3;
constexpr std::size_t kSpareClausesAlone = 6;
// Once this much text after a unit is ruled out too, the remaining clauses are not worth their passes.
constexpr std::size_t kLongJump = 2048;

}  // namespace

LiteralFilter::LiteralFilter(std::span<const RequiredLiterals* const> wanted, const engine::DocumentFormat& format) {
  const std::size_t spare_clauses = wanted.size() == 1 ? kSpareClausesAlone : kSpareClauses;
  std::vector<engine::Needle> spelt;
  for (const RequiredLiterals* literals : wanted) {
    Test& test = rules_.emplace_back(Test{{}, literals->misses});
    const auto add_clause = [&](const auto& alternatives, const auto& spell) {
      note_shortcut(engine::Shortcut::too_many_needles, needles_.size() > kMostNeedles);
      if (test.clauses.size() == test.misses + spare_clauses || needles_.size() > kMostNeedles) return;
      spelt.clear();
      if (alternatives.size() > kMostNeedles || !std::ranges::all_of(alternatives, spell)) return;
      Clause& clause = test.clauses.emplace_back();
      for (const engine::Needle& needle : spelt) {
        clause.push_back(static_cast<std::size_t>(std::ranges::find(needles_, needle) - needles_.begin()));
        if (clause.back() == needles_.size()) needles_.push_back(needle);
      }
    };
    // A regex is mostly for a value, and so rarer than the names around it.
    for (const Fragments& fragments : literals->fragments)
      add_clause(fragments,
                 [&](const std::string& fragment) { return format.spell_fragment(fragment, spelt, wanted_bytes_); });
    for (const Alternatives& labels : literals->clauses)
      add_clause(labels, [&](const engine::Requirement* label) {
        return format.spell(label->kind, label->text, spelt, wanted_bytes_);
      });
    if (test.clauses.size() <= test.misses || rules_.size() > kMostNeedles) {
      is_active_ = false;
      return;
    }
  }
}

void LiteralFilter::Cursor::start(const LiteralFilter& filter, std::string_view padded_text) {
  filter_ = &filter;
  text_ = padded_text;
  found_.assign(filter.needles_.size(), 0);
}

std::size_t LiteralFilter::Cursor::next_occurrence(std::size_t needle, std::size_t from) {
  if (found_[needle] > from) return found_[needle] - 1;
  const engine::Needle& wanted = filter_->needles_[needle];
  const engine::Kernels& kernels = engine::kernels();
  for (;; ++from) {
    const std::string_view rest = text_.substr(from);
    const std::string& needle_text = wanted.text;
    if (wanted.or_pair.empty()) {
      const auto find = wanted.ignores_case ? kernels.find_text_in_any_case : kernels.find_text;
      from += find(rest.data(), rest.size(), needle_text.data(), needle_text.size());
    } else {
      from += kernels.find_text_or_pair(rest.data(), rest.size(), needle_text.data(), needle_text.size(),
                                        wanted.or_pair.data());
    }
    if (from == text_.size() || wanted.confirm == nullptr || wanted.confirm(text_, from, filter_->wanted_bytes_)) break;
  }
  found_[needle] = from + 1;
  return from;
}

std::size_t LiteralFilter::Cursor::earliest_end(std::size_t from, std::size_t unit_end) {
  const std::size_t far_enough = std::min(unit_end + kLongJump, text_.size());
  std::size_t earliest = text_.size();
  for (const Test& test : filter_->rules_) {
    clause_ends_.clear();
    std::size_t far_clauses = 0;
    for (const Clause& clause : test.clauses) {
      std::size_t end = text_.size();
      for (const std::size_t needle : clause) end = std::min(end, next_occurrence(needle, from));
      clause_ends_.push_back(end);
      if (end >= far_enough && ++far_clauses > test.misses) {
        note_shortcut(engine::Shortcut::clauses_left_unsought, end < text_.size() && &clause != &test.clauses.back());
        break;
      }
    }
    // The `misses` clauses that come last may be lacking; the one before them may not.
    std::ranges::sort(clause_ends_, std::greater());
    earliest = std::min(earliest, clause_ends_[test.misses]);
  }
  return earliest;
}

}  // namespace barq::query
