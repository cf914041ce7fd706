// From bytes to pieces: finds out the compression, the encoding and the format, and sets up what they need.
#pragma once

#include <barq/query.hpp>
#include <functional>

#include "engine/formats/piece.hpp"
#include "engine/formats/reader.hpp"
#include "engine/sources/extensions.hpp"

namespace barq::engine {

constexpr std::string_view kIndexMagic{
    "\x89"
    "BARQ\r\n\x1A",
    8};

// Nothing is opened before the first piece is asked for. `open` may throw ReadError. A source that is not wholly
// trusted gives no piece at all if its content is something else.
std::unique_ptr<PieceSource> make_source(std::function<std::shared_ptr<ByteSource>()> open, const std::string& name,
                                         const ReadOptions& options, const CutOptions& sizes,
                                         Trust trust = Trust::whole);

std::unique_ptr<PieceSource> make_file_source(const std::string& path, const ReadOptions& options,
                                              const CutOptions& sizes, Trust trust);

// Gives one failed piece.
std::unique_ptr<PieceSource> make_failed_source(std::string message);

// Checks the options and loads the DTD. Throws OptionError.
Dialect make_dialect(const ReadOptions& options);

}  // namespace barq::engine
