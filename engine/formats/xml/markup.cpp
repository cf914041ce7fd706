#include "engine/formats/xml/markup.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

// The position past the first `closer` after the `opener_size` bytes at `at`, or null.
const char* skip_through(const char* at, const char* end, std::size_t opener_size, std::string_view closer) {
  const std::size_t found = std::string_view(at, end).find(closer, opener_size);
  return found == std::string_view::npos ? nullptr : at + found + closer.size();
}

}  // namespace

bool starts_as_html(std::string_view text) {
  return std::ranges::any_of(std::initializer_list<std::string_view>{"<!doctype html", "<html>", "<html "},
                             [&](std::string_view start) {
                               return std::ranges::equal(text.substr(0, start.size()), start, {}, text::to_lower);
                             });
}

const char* skip_doctype(const char* at, const char* end) {
  for (bool in_subset = false; at != nullptr && at < end;) {
    const std::string_view rest(at, end);
    if (*at == '"' || *at == '\'') {
      at = skip_through(at, end, 1, {at, 1});
    } else if (rest.starts_with("<!--") || rest.starts_with("<?")) {
      at = skip_other_markup(at, end);
    } else if (*at == '>' && !in_subset) {
      return at + 1;
    } else {
      in_subset = *at == '[' || (in_subset && *at != ']');
      ++at;
    }
  }
  return nullptr;
}

// A `<` cannot stand in a tag, so the tag is broken and ends there. That keeps a lost quote from swallowing the file.
const char* skip_tag(const char* at, const char* end) {
  char quote = '\0';
  for (++at; at < end; ++at) {
    if (*at == '<') return at;
    if (*at == '>' && quote == '\0') return at + 1;
    if (quote == '\0' && (*at == '"' || *at == '\'')) {
      quote = *at;
    } else if (*at == quote) {
      quote = '\0';
    }
  }
  return nullptr;
}

const char* skip_other_markup(const char* at, const char* end) {
  constexpr std::pair<std::string_view, std::string_view> kKinds[] = {
      {"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}};
  const std::string_view rest(at, end);
  for (const auto& [opener, closer] : kKinds) {
    if (rest.starts_with(opener)) return skip_through(at, end, opener.size(), closer);
    if (opener.starts_with(rest)) return nullptr;
  }
  return skip_doctype(at, end);
}

}  // namespace barq::engine
