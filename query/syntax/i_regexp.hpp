// I-Regexp (RFC 9485), the regular expressions of JSONPath's match() and search(), run by RE2.
#pragma once

#include <memory>
#include <string_view>

namespace re2 {
class RE2;
}

namespace barq::query {

// Gives null if the text is no I-Regexp. A valid one that RE2 cannot run gives a result that is not `ok()`.
std::shared_ptr<const re2::RE2> compile_i_regexp(std::string_view text);

}  // namespace barq::query
