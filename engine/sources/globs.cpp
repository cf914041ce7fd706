// A glob becomes a regular expression over characters. Braces are multiplied out first, so that each alternative says
// for itself which hidden names it spells.
#include "engine/sources/globs.hpp"

#include <re2/re2.h>

#include <barq/query.hpp>
#include <cstdio>

#include "engine/text/utf8.hpp"

namespace barq::engine {
namespace {

constexpr std::size_t kMostAlternatives = 10'000;

struct BadGlob {};

// Names need not be UTF-8. A stray byte becomes one character of the last private plane.
char32_t take_character(std::string_view& bytes) {
  const char* at = bytes.data();
  char32_t code = text::read_utf8(at, at + bytes.size());
  if (code == text::kNoCodePoint) {
    code = 0x10FE00U + static_cast<unsigned char>(*at);
    ++at;
  }
  bytes.remove_prefix(static_cast<std::size_t>(at - bytes.data()));
  return code;
}

std::string as_characters(std::string_view bytes) {
  std::string characters;
  while (!bytes.empty()) text::append_utf8(characters, take_character(bytes));
  return characters;
}

// A backslash makes the next character plain.
char32_t take_plain_character(std::string_view& glob) {
  if (glob.size() > 1 && glob[0] == '\\') glob.remove_prefix(1);
  return take_character(glob);
}

std::string quoted_character(char32_t code) {
  char escape[16];
  std::snprintf(escape, sizeof escape, "\\x{%X}", static_cast<unsigned>(code));
  return escape;
}

// Takes a class from `[` through `]`. A slash is in none.
std::string take_class(std::string_view& glob) {
  glob.remove_prefix(1);
  const bool is_negated = glob.starts_with('!') || glob.starts_with('^');
  if (is_negated) glob.remove_prefix(1);
  std::string ranges;
  const auto add_range = [&](char32_t first, char32_t last) {
    if (first <= last) ranges += quoted_character(first) + "-" + quoted_character(last);
  };
  do {
    if (glob.empty()) throw BadGlob();
    const char32_t first = take_plain_character(glob);
    char32_t last = first;
    if (glob.size() > 1 && glob[0] == '-' && glob[1] != ']') {
      glob.remove_prefix(1);
      last = take_plain_character(glob);
    }
    if (last < first) throw BadGlob();
    add_range(first, std::min<char32_t>(last, '/' - 1));
    add_range(std::max<char32_t>(first, '/' + 1), last);
  } while (!glob.starts_with(']'));
  glob.remove_prefix(1);
  if (is_negated) return "[^/" + ranges + "]";
  return ranges.empty() ? R"([^\s\S])" : "[" + ranges + "]";
}

// Takes a wildcard, a class or a character from a glob, and gives its regular expression.
std::string take_token(std::string_view& glob) {
  constexpr std::pair<std::string_view, const char*> kWildcards[] = {
      {"**/", "(?:.*/)?"}, {"**", ".*"}, {"*", "[^/]*"}, {"?", "[^/]"}};
  for (const auto& [wildcard, regex] : kWildcards) {
    if (!glob.starts_with(wildcard)) continue;
    glob.remove_prefix(wildcard.size());
    return regex;
  }
  if (glob.starts_with('[')) return take_class(glob);
  return quoted_character(take_plain_character(glob));
}

// Takes the text up to the end, or inside braces up to a `,` or `}`, and gives the globs without braces that it means.
std::vector<std::string> take_alternatives(std::string_view& glob, std::size_t depth) {
  constexpr std::size_t kDeepest = 100;
  std::vector<std::string> all{""};
  while (!glob.empty() && (depth == 0 || (glob[0] != ',' && glob[0] != '}'))) {
    if (glob[0] != '{') {
      const std::string_view before = glob;
      take_token(glob);
      for (std::string& one : all) one += before.substr(0, before.size() - glob.size());
      continue;
    }
    std::vector<std::string> longer;
    do {
      glob.remove_prefix(1);
      if (depth == kDeepest) throw BadGlob();
      for (const std::string& choice : take_alternatives(glob, depth + 1)) {
        for (const std::string& one : all) longer.push_back(one + choice);
        if (longer.size() > kMostAlternatives) throw BadGlob();
      }
      if (glob.empty()) throw BadGlob();
    } while (glob[0] == ',');
    glob.remove_prefix(1);
    all = std::move(longer);
  }
  return all;
}

std::shared_ptr<const re2::RE2> compile(const std::string& regex) {
  re2::RE2::Options options;
  options.set_log_errors(false);
  options.set_dot_nl(true);
  auto compiled = std::make_shared<const re2::RE2>(regex, options);
  if (!compiled->ok()) throw BadGlob();
  return compiled;
}

}  // namespace

Globs::Globs(const std::vector<std::string>& globs) {
  for (std::string_view glob : globs) {
    const bool excludes = glob.starts_with('!');
    if (excludes) glob.remove_prefix(1);
    try {
      if (glob.empty()) throw BadGlob();
      std::string_view rest = glob;
      for (const std::string& alternative : take_alternatives(rest, 0)) add(alternative, excludes);
    } catch (const BadGlob&) {
      throw OptionError("bad glob '" + std::string(glob) + "'");
    }
    has_choice_ = has_choice_ || !excludes;
  }
}

void Globs::add(std::string_view glob, bool excludes) {
  if (glob.ends_with('/')) glob.remove_suffix(1);
  std::string regex = glob.find('/') == std::string_view::npos ? "(?:.*/)?" : "";
  if (glob.starts_with("./")) glob.remove_prefix(1);
  if (glob.starts_with('/')) glob.remove_prefix(1);
  bool is_in_hidden_name = glob.starts_with('.');
  while (!glob.empty()) {
    if (glob[0] == '/' && is_in_hidden_name && !excludes) globs_.push_back({compile(regex), false, true, true});
    const bool ends_name = glob[0] == '/' || glob.starts_with("**/");
    regex += take_token(glob);
    if (ends_name) is_in_hidden_name = glob.starts_with('.');
  }
  globs_.push_back({compile(regex), excludes, is_in_hidden_name, false});
}

Globs::Verdict Globs::judge(std::string_view path, bool is_folder) const {
  const bool is_hidden = path.substr(path.rfind('/') + 1).starts_with('.');
  const std::string characters = globs_.empty() ? std::string() : as_characters(path);
  for (auto glob = globs_.rbegin(); glob != globs_.rend(); ++glob) {
    const bool applies = (is_folder || !glob->is_on_the_way) && (glob->excludes || glob->names_hidden || !is_hidden);
    if (applies && re2::RE2::FullMatch(characters, *glob->regex))
      return glob->excludes ? Verdict::left_out : Verdict::chosen;
  }
  if (is_hidden || (has_choice_ && !is_folder)) return Verdict::left_out;
  return is_folder ? Verdict::chosen : Verdict::left_to_name;
}

}  // namespace barq::engine
