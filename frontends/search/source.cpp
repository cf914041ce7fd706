#include "frontends/search/source.hpp"

#include "frontends/input/decompress.hpp"
#include "frontends/input/encoding.hpp"
#include "frontends/input/file_list.hpp"
#include "frontends/input/format.hpp"
#include "frontends/input/transcoding.hpp"
#include "text/ascii.hpp"

namespace barq::front {
namespace {

using namespace std::string_view_literals;

const DocumentFormat& document_format(Format format) {
  switch (format) {
    case Format::xml: return xml_format();
    case Format::json5: return json5_format();
    case Format::log: return log_format();
    case Format::automatic:
    case Format::json:
    case Format::json_lines: break;
  }
  return json_format();
}

class DetectingSource : public PieceSource {
 public:
  DetectingSource(std::function<std::shared_ptr<ByteSource>()> open, Format format, const ReadOptions& options,
                  const CutOptions& sizes)
      : open_(std::move(open)),
        format_(format),
        chosen_encoding_(options.encoding),
        strict_(options.strict),
        sizes_(sizes) {}

  Flow next(Piece& piece) override {
    if (has_failed_) return Flow::ended;
    try {
      if (!bytes_) bytes_ = std::make_shared<Lookahead>(open_());
      while (!cutter_) {
        if (!detect() && !bytes_->extend()) return Flow::idle;
      }
    } catch (const ReadError& error) {
      has_failed_ = true;
      piece = {};
      piece.type = Piece::Type::failed;
      piece.message = error.what();
      return Flow::more;
    }
    return cutter_->next(piece);
  }

  bool is_exhausted() const override { return has_failed_ || (cutter_ && cutter_->is_exhausted()); }
  bool can_reread() const override { return cutter_ && cutter_->can_reread(); }
  void reread(std::uint64_t offset, char* out, std::size_t size) const override { cutter_->reread(offset, out, size); }

 private:
  enum class Stage : std::uint8_t { compression, encoding, format };

  // Each returns false if it must see more bytes.
  bool detect() {
    if (bytes_->head().empty() && !bytes_->has_ended()) return false;
    if (stage_ == Stage::compression) return detect_compression();
    if (stage_ == Stage::encoding) return decode();
    return detect_format();
  }

  bool detect_compression() {
    const std::string_view head = bytes_->head();
    const bool may_become_index = head.size() < kIndexMagic.size() && kIndexMagic.starts_with(head);
    if ((may_become_index || may_become_compressed(head)) && !bytes_->has_ended()) return false;
    if (head.starts_with(kIndexMagic))
      throw ReadError("this is an index, which can only be searched as a local file that is given by its name");
    if (head.starts_with("PK\3\4")) throw ReadError("zip is not supported; unpack it into a pipe");
    if (auto inner = decompressed(bytes_, head)) bytes_ = std::make_shared<Lookahead>(std::move(inner));
    stage_ = Stage::encoding;
    return true;
  }

  bool decode() {
    const auto found = detect_encoding(bytes_->head(), bytes_->has_ended(), chosen_encoding_);
    if (!found) return false;
    encoding_ = *found;
    bytes_->skip(encoding_.mark_size);
    if (!encoding_.name.empty()) {
      if (sizes_.keeps_source_bytes) source_bytes_ = std::make_shared<SourceBytes>(encoding_.name);
      bytes_ = std::make_shared<Lookahead>(to_utf8(bytes_, encoding_.name, source_bytes_));
    }
    stage_ = Stage::format;
    return true;
  }

  bool detect_format() {
    constexpr std::size_t kMostSpace = 1 << 20;
    if (format_ == Format::automatic) {
      const std::string_view text =
          text::trimmed(bytes_->head().substr(encoding_.name.empty() ? encoding_.mark_size : 0));
      if (text.empty() && !bytes_->has_ended() && bytes_->head().size() < kMostSpace) return false;
      format_ = text.starts_with('<') ? Format::xml : Format::json;
    }
    Piece prototype;
    prototype.format = &document_format(format_);
    prototype.is_line_oriented = format_ == Format::json_lines;
    prototype.encoding = encoding_.name;
    prototype.source_bytes = source_bytes_;
    prototype.is_encoding_certain = encoding_.is_certain;
    if (strict_) prototype.format->require_strict_encoding(encoding_);
    cutter_ = prototype.format->make_cutter(bytes_, sizes_, prototype);
    return true;
  }

  std::function<std::shared_ptr<ByteSource>()> open_;
  Format format_;
  std::string chosen_encoding_;
  bool strict_;
  CutOptions sizes_;
  Stage stage_ = Stage::compression;
  Encoding encoding_;
  std::shared_ptr<SourceBytes> source_bytes_;
  std::shared_ptr<Lookahead> bytes_;
  std::unique_ptr<PieceSource> cutter_;
  bool has_failed_ = false;
};

}  // namespace

std::unique_ptr<PieceSource> make_source(std::function<std::shared_ptr<ByteSource>()> open, const std::string& name,
                                         const ReadOptions& options, const CutOptions& sizes) {
  Format format = options.format == Format::automatic ? format_by_extension(name) : options.format;
  if (options.strict && format == Format::json5) format = Format::json;
  return std::make_unique<DetectingSource>(std::move(open), format, options, sizes);
}

std::unique_ptr<PieceSource> make_file_source(const std::string& path, const ReadOptions& options,
                                              const CutOptions& sizes) {
  return make_source([path] { return std::make_shared<FileSource>(path); }, path, options, sizes);
}

std::unique_ptr<PieceSource> make_failed_source(std::string message) {
  return make_source([message = std::move(message)]() -> std::shared_ptr<ByteSource> { throw ReadError(message); }, {},
                     {}, {});
}

Dialect make_dialect(const ReadOptions& options) {
  const std::string& encoding = options.encoding;
  if (!encoding.empty() && (encoding.find('/') != std::string::npos ||
                            (!is_known_encoding(encoding) && !is_known_encoding(normal_encoding_name(encoding))))) {
    throw OptionError("unknown encoding '" + encoding + "'; `iconv -l` lists the names");
  }
  if (options.strict && (options.format == Format::json5 || options.format == Format::log)) {
    throw OptionError("--strict reads only standard JSON and XML, so it goes with neither --format json5 nor log");
  }
  Dialect dialect{options.keep_space, options.strict, {}, options.recover, options.unpack};
  try {
    if (!options.dtd.empty()) dialect.dtd = read_whole_file(options.dtd);
  } catch (const ReadError& error) {
    throw OptionError(error.what(), {options.dtd});
  }
  return dialect;
}

}  // namespace barq::front
