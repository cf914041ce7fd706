// Judging a file of a folder by its content, where its name does not tell.
#pragma once

#include <optional>

#include "engine/sources/extensions.hpp"
#include "engine/sources/start_finder.hpp"

namespace barq::engine {

// Gives a start without a format if barq does not read such text, and nothing if more of the text is needed. It asks
// for more evidence than the reading of a named file does, since a folder has source code and INI files with brackets
// in them too.
std::optional<StartFinder::Start> start_by_content(std::string_view head, bool has_ended, Trust trust);

}  // namespace barq::engine
