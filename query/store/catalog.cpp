#include "query/store/catalog.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <map>

#include "engine/index/checked_bytes.hpp"
#include "engine/io/bytes.hpp"
#include "engine/sources/source.hpp"

namespace barq::query {
namespace {

// `transfer` lists the fields once. One of these two then writes or reads them.
class Writer {
 public:
  template <class T>
  void number(const T& value, T /*most*/ = {}) {
    engine::put_number(bytes, static_cast<std::uint64_t>(value));
  }
  void format(const engine::DocumentFormat* value) { number(value == nullptr ? 0 : value->traits.number); }
  void text(const std::string& value) { engine::put_text(bytes, value); }
  template <class T, class Each>
  void list(const std::vector<T>& values, const Each& each) {
    engine::put_number(bytes, values.size());
    for (const T& value : values) each(value);
  }
  void optional_text(const std::optional<std::string>& value) {
    number(value.has_value());
    if (value) text(*value);
  }
  void counts(const SiblingCounts& values) {
    engine::put_number(bytes, values.size());
    for (const auto& [name, count] : std::map(values.begin(), values.end())) {
      text(name);
      number(count);
    }
  }

  std::string bytes;
};

class Loader {
 public:
  explicit Loader(std::string_view bytes) : in_(bytes) {}

  template <class T>
  void number(T& value, T most = std::numeric_limits<T>::max()) {
    value = static_cast<T>(in_.number(static_cast<std::uint64_t>(most)));
  }
  void format(const engine::DocumentFormat*& value) { value = engine::all_formats()[in_.number(engine::kFormats - 1)]; }
  void text(std::string& value) { value = in_.text(); }
  template <class T, class Each>
  void list(std::vector<T>& values, const Each& each) {
    std::size_t left = in_.count();
    values.reserve(std::min<std::size_t>(left, 1 << 16));
    for (; left > 0; --left) each(values.emplace_back());
  }
  void optional_text(std::optional<std::string>& value) {
    if (in_.number(1) == 1) text(value.emplace());
  }
  void counts(SiblingCounts& values) {
    for (std::size_t left = in_.count(); left > 0; --left) number(values[std::string(in_.text())]);
  }

  bool is_at_end() const { return in_.rest().empty(); }

 private:
  engine::ByteReader in_;
};

void transfer_range(auto& io, auto& range) {
  io.number(range.offset);
  io.number(range.size);
}

void transfer_piece(auto& io, auto& entry, std::uint32_t version) {
  auto& piece = entry.piece;
  io.number(piece.type, engine::Piece::Type::banner);
  io.number(piece.follows, engine::Piece::Follows::value);
  io.format(piece.format);
  for (auto* flag : {&piece.is_last, &piece.is_line_oriented, &piece.has_plain_lines, &piece.is_encoding_certain,
                     &entry.has_records, &entry.has_problems}) {
    io.number(*flag);
  }
  if (version >= 2) io.number(piece.follows_cr);
  io.text(piece.encoding);
  io.text(piece.message);
  io.number(entry.counts.size, std::uint64_t{1} << 32);
  io.number(entry.counts.extent.line_breaks);
  io.number(entry.counts.extent.last_line_size);
  io.number(entry.counts.records);
  io.counts(entry.counts.children);
  io.number(entry.segment);
  transfer_range(io, entry.frame);
  io.number(entry.frame_text_size, std::uint64_t{1} << 32);
  io.number(entry.offset_in_frame, entry.frame_text_size);
  io.number(entry.first_node);
  io.number(entry.end_node);
}

void transfer(auto& io, auto& catalog) {
  io.number(catalog.compact);
  io.number(catalog.dialect.keep_space);
  io.number(catalog.dialect.strict);
  io.number(catalog.format, Format::log);
  io.text(catalog.encoding);
  io.optional_text(catalog.dialect.dtd);
  if (catalog.version >= 2) {
    io.number(catalog.dialect.recover);
    io.list(catalog.dialect.unpack, [&](auto& key) { io.text(key); });
    io.number(catalog.all_files);
  }
  io.text(catalog.base);
  io.list(catalog.paths, [&](auto& path) { io.text(path); });
  io.list(catalog.globs, [&](auto& glob) { io.text(glob); });
  io.number(catalog.reused_segments);
  io.list(catalog.segments, [&](auto& segment) {
    transfer_range(io, segment.bytes);
    io.number(segment.nodes, engine::kNameFlag - 1);
    io.number(segment.has_untyped_scalars);
    for (auto& part : segment.parts) transfer_range(io, part);
  });
  io.list(catalog.files, [&](auto& file) {
    io.text(file.path);
    io.number(file.root_size, file.path.size());
    io.number(file.stamp.state, Stamp::State::stream);
    io.number(file.stamp.size);
    io.number(file.stamp.modified);
    io.text(file.pieces);
  });
}

struct Header {
  char magic[8];
  std::uint32_t version;
  std::uint32_t zero;
  std::uint64_t catalog_offset;
  std::uint64_t catalog_size;
  std::uint64_t catalog_checksum;
  std::uint64_t header_checksum;
};
static_assert(sizeof(Header) == kHeaderSize);

std::string_view checked_part(const Header& header) {
  return {reinterpret_cast<const char*>(&header), offsetof(Header, header_checksum)};
}

void check_references(const Catalog& catalog, std::uint64_t segments_end) {
  for (const SegmentEntry& segment : catalog.segments) {
    const auto is_inside = [](Range range, std::uint64_t size) {
      return range.offset <= size && range.size <= size - range.offset;
    };
    if (!is_inside(segment.bytes, segments_end)) engine::throw_damaged("a segment lies outside the file");
    // Each node has a byte of its own for its label.
    if (segment.nodes > segment.bytes.size) engine::throw_damaged("a segment has too many nodes");
    for (const Range part : segment.parts) {
      if (!is_inside(part, segment.bytes.size)) engine::throw_damaged("a section lies outside its segment");
    }
  }
}

}  // namespace

Stamp Stamp::of(const std::string& path) {
  struct stat status {};
  if (path != "-" && ::stat(path.c_str(), &status) != 0) return {};
  if (!S_ISREG(status.st_mode)) return {State::stream};
  const auto seconds = static_cast<std::uint64_t>(status.st_mtim.tv_sec);
  return {State::regular, static_cast<std::uint64_t>(status.st_size),
          seconds * 1'000'000'000 + static_cast<std::uint64_t>(status.st_mtim.tv_nsec)};
}

bool starts_as_index(const engine::File& file) {
  std::string start(engine::kIndexMagic.size(), '\0');
  if (::pread(file.descriptor(), start.data(), start.size(), 0) < 0) engine::throw_system_error();
  return start == engine::kIndexMagic;
}

std::string write_catalog(const Catalog& catalog) {
  Writer writer;
  transfer(writer, catalog);
  return std::move(writer.bytes);
}

void append_piece(FileEntry& file, const PieceEntry& piece) {
  Writer writer{std::move(file.pieces)};
  transfer_piece(writer, piece, kIndexVersion);
  file.pieces = std::move(writer.bytes);
}

std::vector<PieceEntry> read_pieces(const Catalog& catalog, const FileEntry& file) {
  std::vector<PieceEntry> pieces;
  std::uint64_t offset = 0;
  for (Loader loader(file.pieces); !loader.is_at_end();) {
    PieceEntry& entry = pieces.emplace_back();
    transfer_piece(loader, entry, catalog.version);
    entry.piece.offset = std::exchange(offset, offset + entry.counts.size);
    if (entry.segment >= catalog.segments.size() || entry.first_node > entry.end_node ||
        entry.end_node > catalog.segments[entry.segment].nodes ||
        entry.counts.size > entry.frame_text_size - entry.offset_in_frame) {
      engine::throw_damaged("a piece lies outside its segment");
    }
    // The format is not yet known where a banner is cut.
    const engine::Piece* before = pieces.size() > 1 ? &pieces[pieces.size() - 2].piece : nullptr;
    const bool is_first = before == nullptr || before->type == engine::Piece::Type::banner;
    if (!is_first && (entry.piece.format != before->format || entry.piece.type == engine::Piece::Type::banner)) {
      engine::throw_damaged("a file changes its format");
    }
  }
  return pieces;
}

std::string write_header(std::uint64_t catalog_offset, std::string_view catalog) {
  Header header{{}, kIndexVersion, 0, catalog_offset, catalog.size(), engine::checksum(catalog), 0};
  engine::kIndexMagic.copy(header.magic, sizeof header.magic);
  header.header_checksum = engine::checksum(checked_part(header));
  return {reinterpret_cast<const char*>(&header), sizeof header};
}

Catalog read_catalog(std::string_view file) {
  if (!file.starts_with(engine::kIndexMagic))
    throw engine::ReadError("this is not a barq index, or its start is damaged");
  if (file.size() < kHeaderSize) engine::throw_damaged("the file is cut off");
  Header header{};
  std::memcpy(&header, file.data(), sizeof header);
  if (header.version > kIndexVersion) {
    throw engine::ReadError("the index has format version " + std::to_string(header.version) +
                            ", which needs a newer barq");
  }
  engine::require_checksum(checked_part(header), 0, header.header_checksum);
  if (header.catalog_offset > file.size() || header.catalog_size != file.size() - header.catalog_offset) {
    engine::throw_damaged("the file is cut off, or has grown");
  }
  const std::string_view bytes = file.substr(header.catalog_offset);
  engine::require_checksum(bytes, 0, header.catalog_checksum);
  Catalog catalog;
  catalog.version = header.version;
  catalog.dialect.is_format_1 = header.version == 1;
  Loader loader(bytes);
  transfer(loader, catalog);
  check_references(catalog, header.catalog_offset);
  return catalog;
}

}  // namespace barq::query
