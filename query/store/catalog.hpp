// The table of contents of an index file. docs/index-format.md lays it out.
#pragma once

#include <array>
#include <barq/query.hpp>

#include "engine/sources/file_list.hpp"
#include "query/run/job.hpp"

namespace barq::query {

constexpr std::uint32_t kIndexVersion = 2;  // This version is written, and all earlier ones are read.
constexpr std::size_t kHeaderSize = 48;

struct Range {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

// The sections of a segment, in the order of the catalog. Each kind of index leaves the other's empty.
enum class Part : std::uint8_t {
  text,
  label_blocks,
  label_directory,
  label_codes,
  common_labels,
  rare_labels,
  namespaces,
  node_namespaces,
  sizes,
  suffixes,
  repeats,
  shape_bits,
  shape_blocks,
  shape_groups,
  shape_samples,
};
constexpr std::size_t kParts = 15;

struct SegmentEntry {
  Range bytes;
  std::uint32_t nodes = 0;
  std::array<Range, kParts> parts;
  bool has_untyped_scalars = false;
};

struct PieceEntry {
  engine::Piece piece;  // The piece is kept without its text.
  PieceCounts counts;
  bool has_records = false;   // The piece's units are records, and not children of an open value.
  bool has_problems = false;  // The piece has faults, which only reading it again can tell.
  std::uint32_t segment = 0;
  Range frame;  // The zstd frame in the text section that holds the piece's text.
  std::uint64_t frame_text_size = 0;
  std::uint64_t offset_in_frame = 0;
  engine::Node first_node = 0;
  engine::Node end_node = 0;
};

// Tells whether a file has changed.
struct Stamp {
  enum class State : std::uint8_t { missing, regular, stream } state = State::missing;
  std::uint64_t size = 0;
  std::uint64_t modified = 0;  // The time is in nanoseconds.

  static Stamp of(const std::string& path);
  bool operator==(const Stamp&) const = default;
};

struct FileEntry {
  std::string path;
  std::size_t root_size = 0;
  Stamp stamp;
  std::string pieces;  // The pieces stay encoded, since a search needs only one file's at a time.
};

struct Catalog {
  std::uint32_t version = kIndexVersion;
  bool compact = false;
  Format format = Format::automatic;
  std::string encoding;
  engine::Dialect dialect;
  std::string base;  // The working folder that relative paths start from.
  std::vector<std::string> paths;
  std::vector<std::string> globs;
  bool all_files = false;
  std::uint64_t reused_segments = 0;
  std::vector<SegmentEntry> segments;
  std::vector<FileEntry> files;

  engine::FileChoice::Names names() const {
    if (version == 1) return engine::FileChoice::Names::of_format_1;
    return all_files ? engine::FileChoice::Names::all : engine::FileChoice::Names::usual;
  }
  // Gives the options without the DTD, of which the dialect has the text.
  ReadOptions read_options() const {
    return {format, encoding, {}, dialect.keep_space, dialect.strict, dialect.recover, dialect.unpack};
  }
};

// Throws ReadError.
bool starts_as_index(const engine::File& file);

std::string write_catalog(const Catalog& catalog);
std::string write_header(std::uint64_t catalog_offset, std::string_view catalog);

void append_piece(FileEntry& file, const PieceEntry& piece);

// Throws ReadError.
std::vector<PieceEntry> read_pieces(const Catalog& catalog, const FileEntry& file);

// Reads the catalog from the bytes of the whole file. Throws ReadError or engine::Damaged.
Catalog read_catalog(std::string_view file);

}  // namespace barq::query
