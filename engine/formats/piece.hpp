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
    run,     // A run has whole records, or whole children of the innermost streamed value.
    open,    // An opening goes up to the first child of a streamed value.
    close,   // A closing has the last bracket or tag of a streamed value.
    broken,  // The record cannot go on, and all its streamed values end.
    failed,  // The file cannot go on.
    rest,    // The text is what remains of a broken record, and is not read.
    banner,  // The text stands above the first record, and is not read.
  };
  // What stands just before a piece that lies in a JSON container.
  enum class Follows : std::uint8_t { opening, comma, value };

  Type type = Type::run;
  Follows follows = Follows::opening;
  const DocumentFormat* format = nullptr;  // Only a failed piece may have no format.
  bool is_last = false;                    // The piece's container, or the input, ends with it.
  bool is_line_oriented = false;           // After a fault, the next line starts a record.
  bool has_plain_lines = false;      // The text has no block comment, so its lines can be told apart without parsing.
  bool is_encoding_certain = false;  // No XML declaration can overrule the encoding.
  bool has_byte_order_mark = false;  // The file starts with a byte-order mark, which an edit must write again.
  Compression compression = Compression::none;  // An edit in place compresses the file in the same way again.
  bool follows_cr = false;   // The piece before ends in CR, so a line feed at the start ends no further line.
  std::uint64_t offset = 0;  // The offset counts bytes of the file's decoded text.
  std::string_view text = {};
  std::shared_ptr<const TextBlock> block = {};     // The block keeps the text alive.
  std::string encoding = {};                       // The file's encoding has an empty name if it is UTF-8.
  std::shared_ptr<SourceBytes> source_bytes = {};  // The file's bytes before decoding are kept only if CutOptions asks.
  std::string message = {};  // The message tells why the piece is broken or has failed, or warns of a banner.
};

class PieceSource {
 public:
  virtual ~PieceSource() = default;

  // Gives a piece with Flow::more, and none otherwise. Faults come as pieces.
  virtual Flow next(Piece& piece) = 0;
  // Whether the source is sure that no piece follows.
  virtual bool is_exhausted() const = 0;
  // Tells how many bytes of the file have been read, before any decompression.
  virtual std::uint64_t position() const { return 0; }

  // `can_reread` and `reread` may be called while another thread is in `next`, once a piece other than a banner is out.
  virtual bool can_reread() const = 0;
  virtual void reread(std::uint64_t offset, char* out, std::size_t size) const = 0;
};

// How a stream is cut.
struct CutOptions {
  std::size_t piece =
      std::size_t{128} << 10;  // A piece of this size fits the cache, and is quick to load from an index.
  std::size_t whole_value = std::size_t{1} << 20;  // A larger container is streamed.
  bool awaits_line_end = false;  // A record is held back until it is known whether a line break follows it.
  bool keeps_source_bytes =
      false;                 // The bytes of input that is not UTF-8 are kept, so that it can be passed on as it came.
  bool keeps_prose = false;  // The bytes of Markdown are kept too, since its text has blanks for all the prose.
};

}  // namespace barq::engine
