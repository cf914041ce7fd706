#include "query/syntax/i_regexp.hpp"

#include <re2/re2.h>

#include "engine/text/ascii.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/utf8.hpp"

namespace barq::query {
namespace {

// Checks the grammar, which is far narrower than RE2's, and writes the same expression for RE2. Each `take` returns
// false if the text breaks the grammar.
class RegexTranslator {
 public:
  explicit RegexTranslator(std::string_view text) : rest_(text) {}

  bool translate() {
    std::size_t open_groups = 0;
    bool follows_atom = false;
    while (!rest_.empty()) {
      const char c = rest_[0];
      if (text::is_one_of(c, "*+?{")) {
        if (!follows_atom || !take_quantifier()) return false;
        follows_atom = false;
        continue;
      }
      if (c == ')' && open_groups == 0) return false;
      if (c == '(') ++open_groups;
      if (c == ')') --open_groups;
      if (!take_atom_or_sign()) return false;
      follows_atom = c != '(' && c != '|';
    }
    return open_groups == 0;
  }

  const std::string& result() const { return out_; }

 private:
  bool replace(std::size_t size, std::string_view by) {
    out_ += by;
    rest_.remove_prefix(size);
    return true;
  }
  bool copy(std::size_t size) { return replace(size, rest_.substr(0, size)); }
  bool take(char c) { return rest_.starts_with(c) && copy(1); }

  // RE2 would read a count with a leading zero as plain text.
  bool take_count() {
    while (rest_.size() > 1 && rest_[0] == '0' && text::is_digit(rest_[1])) rest_.remove_prefix(1);
    const char* end = text::skip_digits(rest_.data(), rest_.data() + rest_.size());
    return end != rest_.data() && copy(static_cast<std::size_t>(end - rest_.data()));
  }

  bool take_quantifier() {
    if (!take('{')) return copy(1);
    if (!take_count()) return false;
    if (take(',')) take_count();
    return take('}');
  }

  bool take_atom_or_sign() {
    switch (rest_[0]) {
      case '(': return replace(1, "(?:");
      case '.': return replace(1, R"([^\n\r])");
      case '[': return take_class();
      case '\\': return starts_category() ? take_category() : take_escape();
      case ']':
      case '}': return false;
      default: return take_character();
    }
  }

  bool take_character() {
    const char* next = rest_.data();
    return text::read_utf8(next, rest_.data() + rest_.size()) != text::kNoCodePoint &&
           copy(static_cast<std::size_t>(next - rest_.data()));
  }

  bool take_escape() { return rest_.size() > 1 && text::is_one_of(rest_[1], R"(()*+-.?[\]^nrt{|})") && copy(2); }

  bool starts_category() const { return rest_.starts_with("\\p{") || rest_.starts_with("\\P{"); }

  bool take_category() {
    // Each entry is the letter of a class of Unicode's categories, and then the letters that may follow that one.
    constexpr std::string_view kClasses[] = {"Llmotu", "Mcen", "Ndlo", "Pcdefios", "Zlps", "Sckmo", "Ccfno"};
    const std::size_t close = rest_.find('}');
    if (close != 4 && close != 5) return false;
    for (const std::string_view letters : kClasses) {
      if (rest_[3] == letters[0] && (close == 4 || text::is_one_of(rest_[4], letters.substr(1))))
        return copy(close + 1);
    }
    return false;
  }

  bool take_class_character() {
    if (rest_.empty() || text::is_one_of(rest_[0], "-[]")) return false;
    return rest_[0] == '\\' ? take_escape() : take_character();
  }

  bool take_class_part() {
    if (starts_category()) return take_category();
    if (!take_class_character()) return false;
    return rest_.starts_with("-]") || !take('-') || take_class_character();
  }

  bool take_class() {
    copy(1);
    take('^');
    const auto take_hyphen = [&] { return rest_.starts_with('-') && replace(1, "\\-"); };
    if (!take_hyphen() && !take_class_part()) return false;
    while (!rest_.starts_with(']') && !take_hyphen()) {
      if (!take_class_part()) return false;
    }
    return take(']');
  }

  std::string_view rest_;
  std::string out_;
};

}  // namespace

std::shared_ptr<const re2::RE2> compile_i_regexp(std::string_view text) {
  RegexTranslator translator(text);
  if (!translator.translate()) return nullptr;
  re2::RE2::Options options;
  options.set_log_errors(false);
  auto regex = std::make_shared<const re2::RE2>(translator.result(), options);
  // A range that runs backwards is the one fault that the grammar does not show.
  return regex->error_code() == re2::RE2::ErrorBadCharRange && text.find("{Cn}") == std::string_view::npos ? nullptr
                                                                                                           : regex;
}

}  // namespace barq::query
