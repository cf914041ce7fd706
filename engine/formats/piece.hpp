// Pieces tile the decoded text of a file, and each can be read on its own. Mostly a piece is a run of whole records. A
// container that is too large for one piece is *streamed*: one piece opens it, runs of its children follow, and
// another closes it. A child may be streamed in turn.
//
//   {"rows": [   {...}, {...},   {...}, {...}   ]       }
//   open open    run             run            close   close
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "engine/io/decompress.hpp"

namespace barq::engine {

constexpr std::size_t kMaxDepth = 10'000;
constexpr const char* kTooDeep = "the nesting is deeper than 10000 levels";
constexpr std::size_t kMaxHeldText = 0xF0000000;  // Offsets in a tree have 32 bits.

// Padded room for text. Blocks are recycled, since fresh memory costs more than parsing it.
struct TextBlock {
  std::unique_ptr<char[]> bytes;
  std::size_t capacity = 0;

  static std::shared_ptr<TextBlock> with_capacity(std::size_t capacity);
};

class DocumentFormat;
class SourceBytes;

// The enumerators' values are part of the index format.
struct Piece {
  enum class Type : std::uint8_t {
    run,     // Whole records, or whole children of the innermost open value.
    open,    // Up to the first child of a large value.
    close,   // Its closing bracket or tag.
    broken,  // The record cannot go on, and all its streamed values end.
    failed,  // The file cannot go on.
    rest,    // Text of a broken record.
    banner,  // Text above the first record. Its message, if it has one, is a warning.
  };
  // In a JSON container: what stands just before the piece.
  enum class Follows : std::uint8_t { opening, comma, value };

  Type type = Type::run;
  Follows follows = Follows::opening;
  const DocumentFormat* format = nullptr;  // A piece that has failed may have none.
  bool is_last = false;                    // Its container, or the input, ends here.
  bool is_line_oriented = false;           // After a fault, the next line starts a record.
  bool has_plain_lines = false;            // It holds no block comment, so its lines can be told apart without parsing.
  bool is_encoding_certain = false;
  bool has_byte_order_mark = false;  // The file has, and is compressed in this way.
  Compression compression = Compression::none;
  bool follows_cr = false;  // So a line feed at its start ends no further line.
  std::uint64_t offset = 0;
  std::string_view text = {};
  std::shared_ptr<const TextBlock> block = {};
  std::string encoding = {};                       // That of the source; empty for UTF-8.
  std::shared_ptr<SourceBytes> source_bytes = {};  // Those of the whole file, if they are kept.
  std::string message = {};                        // Why it is broken or has failed.
};

class PieceSource {
 public:
  virtual ~PieceSource() = default;

  // Gives a piece with Flow::more, and none otherwise. Faults come as pieces.
  virtual Flow next(Piece& piece) = 0;
  // Whether it is known that no piece follows.
  virtual bool is_exhausted() const = 0;
  // How much of its file, as that is stored, has been read.
  virtual std::uint64_t position() const { return 0; }

  // These two may be called while another thread is in `next`, once a piece other than a banner is out.
  virtual bool can_reread() const = 0;
  virtual void reread(std::uint64_t offset, char* out, std::size_t size) const = 0;
};

// How a stream is cut.
struct CutOptions {
  std::size_t piece = std::size_t{128} << 10;      // Fits the cache, and is quick to read again from an index.
  std::size_t whole_value = std::size_t{1} << 20;  // A larger container is opened.
  bool awaits_line_end = false;     // A record is held back until it is known whether a line break follows it.
  bool keeps_source_bytes = false;  // Of input that is not UTF-8, so that records can be passed on as they came.
  bool keeps_prose = false;         // Also of a Markdown file, whose text has blanks for all outside the fences.
};

}  // namespace barq::engine
