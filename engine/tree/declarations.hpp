#pragma once

#include <map>
#include <optional>
#include <string>

namespace barq::engine {

// Namespaces, from prefix to URI. The default one has the empty prefix.
using Declarations = std::map<std::string, std::string, std::less<>>;

// The prefix `xml` stands for this namespace without a declaration.
constexpr std::string_view kXmlNamespaceUri = "http://www.w3.org/XML/1998/namespace";

// The prefix that an attribute of this name declares, if it is `xmlns` or `xmlns:PREFIX`.
inline std::optional<std::string_view> declared_prefix(std::string_view attribute) {
  if (attribute == "xmlns") return std::string_view();
  return attribute.starts_with("xmlns:") ? std::optional(attribute.substr(6)) : std::nullopt;
}

}  // namespace barq::engine
