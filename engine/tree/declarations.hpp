#pragma once

#include <map>
#include <string>

namespace barq::engine {

// Namespaces, from prefix to URI. The default one has the empty prefix.
using Declarations = std::map<std::string, std::string, std::less<>>;

}  // namespace barq::engine
