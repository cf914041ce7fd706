#include "frontends/search/literal_filter.hpp"

#include <algorithm>

#include "engine/simd/kernels.hpp"
#include "text/ascii.hpp"
#include "text/json_strings.hpp"
#include "text/utf8.hpp"

namespace barq::front {
namespace {

using engine::Kind;

// Each rare needle costs a pass over the text, about a twentieth of building its trees.
constexpr std::size_t kSpareClauses = 3;
constexpr std::size_t kMostNeedles = 16;

template <class IsPlain>
std::string_view longest_run(std::string_view text, const IsPlain& is_plain) {
  std::string_view longest;
  for (const char* at = text.begin(); at != text.end();) {
    const char* stop = std::find_if_not(at, text.end(), is_plain);
    if (static_cast<std::size_t>(stop - at) > longest.size()) longest = {at, stop};
    at = std::find_if(stop, text.end(), is_plain);
  }
  return longest;
}

}  // namespace

LiteralFilter::LiteralFilter(const query::Plan& plan, bool is_xml) {
  for (const query::Route& route : plan.routes()) {
    Test& test = rules_.emplace_back(Test{{}, route.literals.misses});
    for (const query::Alternatives& alternatives : route.literals.clauses) {
      if (test.clauses.size() == test.misses + kSpareClauses || needles_.size() > kMostNeedles) break;
      std::vector<Needle> needles;
      const auto spell = [&](const engine::Requirement* literal) {
        return is_xml ? spell_xml(*literal, needles) : spell_json(*literal, needles);
      };
      if (alternatives.size() > kMostNeedles || !std::ranges::all_of(alternatives, spell)) continue;
      Clause& clause = test.clauses.emplace_back();
      for (const Needle& needle : needles) {
        clause.push_back(static_cast<std::size_t>(std::ranges::find(needles_, needle) - needles_.begin()));
        if (clause.back() == needles_.size()) needles_.push_back(needle);
      }
    }
    if (test.clauses.size() <= test.misses || rules_.size() > kMostNeedles) {
      rules_.clear();
      return;
    }
  }
}

// Characters that have a short escape are left out, so only \u can hide what remains.
bool LiteralFilter::spell_json(const engine::Requirement& literal, std::vector<Needle>& needles) {
  const std::string text(literal.text);
  if (literal.kind == Kind::boolean || literal.kind == Kind::null) {
    needles.push_back({text});
    return true;
  }
  const auto run =
      longest_run(text, [](char c) { return static_cast<unsigned char>(c) >= 0x20 && !text::is_one_of(c, "\"\\/"); });
  if (run.empty() && !text.empty()) return false;
  needles.push_back({run.size() == text.size() ? '"' + text + '"' : std::string(run)});
  for (const char c : run) wanted_bytes_.set(static_cast<unsigned char>(c));
  const bool is_ascii = std::ranges::all_of(run, [](char c) { return (c & 0x80) == 0; });
  needles.push_back({is_ascii ? "\\u00" : "\\u", Needle::Check::escapes_wanted_character});
  return true;
}

// White space and the predefined entities' characters are left out. Names have one spelling only.
bool LiteralFilter::spell_xml(const engine::Requirement& literal, std::vector<Needle>& needles) {
  const auto run = longest_run(literal.text, [](char c) { return !text::is_one_of(c, " \t\r\n<>&\"'"); });
  if (run.empty()) return false;
  needles.push_back({std::string(run)});
  if (literal.kind == Kind::string) {
    needles.insert(needles.end(),
                   {{"&#"}, {"]]>"}, {"<!", Needle::Check::splits_a_word}, {"<?", Needle::Check::splits_a_word}});
  }
  return true;
}

bool LiteralFilter::counts(const Needle& needle, std::string_view text, std::size_t at) const {
  if (needle.check == Needle::Check::none) return true;
  if (needle.check == Needle::Check::splits_a_word) return at > 0 && !text::is_one_of(text[at - 1], " \t\r\n>");
  const char* escape = text.data() + at;
  const char32_t code = text::read_json_escape(escape, text.data() + text.size());
  if (code == text::kNoCodePoint) return false;
  std::string bytes;
  text::append_utf8(bytes, code);
  return wanted_bytes_[static_cast<unsigned char>(bytes[0])];
}

void LiteralFilter::Cursor::start(const LiteralFilter& filter, std::string_view padded_text) {
  filter_ = &filter;
  text_ = padded_text;
  found_.assign(filter.needles_.size(), 0);
}

std::size_t LiteralFilter::Cursor::next_occurrence(std::size_t needle, std::size_t from) {
  if (found_[needle] > from) return found_[needle] - 1;
  const Needle& wanted = filter_->needles_[needle];
  const auto find_text = engine::kernels().find_text;
  for (;; ++from) {
    from += find_text(text_.data() + from, text_.size() - from, wanted.text.data(), wanted.text.size());
    if (from == text_.size() || filter_->counts(wanted, text_, from)) break;
  }
  found_[needle] = from + 1;
  return from;
}

std::size_t LiteralFilter::Cursor::earliest_end(std::size_t from) {
  std::size_t earliest = text_.size();
  for (const Test& test : filter_->rules_) {
    clause_ends_.clear();
    std::size_t absent = 0;
    for (const Clause& clause : test.clauses) {
      std::size_t end = text_.size();
      for (const std::size_t needle : clause) end = std::min(end, next_occurrence(needle, from));
      clause_ends_.push_back(end);
      if (end == text_.size() && ++absent > test.misses) break;
    }
    // The `misses` clauses that come last may be lacking; the one before them may not.
    std::ranges::sort(clause_ends_, std::greater());
    earliest = std::min(earliest, clause_ends_[test.misses]);
  }
  return earliest;
}

}  // namespace barq::front
