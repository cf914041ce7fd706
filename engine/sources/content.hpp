// Judging a file of a folder by its content, where its name does not tell.
#pragma once

#include <barq/query.hpp>
#include <optional>

#include "engine/sources/extensions.hpp"

namespace barq::engine {

// Gives `automatic` if the text is of no format that barq reads, and nothing if it must see more of it. It asks for
// more evidence than the reading of a named file does, since a folder has source code and INI files with brackets in
// them too.
std::optional<Format> format_by_content(std::string_view head, bool has_ended, Trust trust);

}  // namespace barq::engine
