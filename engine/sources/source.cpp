#include "engine/sources/source.hpp"

#include "engine/formats/format.hpp"
#include "engine/io/decompress.hpp"
#include "engine/io/encoding.hpp"
#include "engine/io/transcoding.hpp"
#include "engine/sources/content.hpp"
#include "engine/sources/fences.hpp"
#include "engine/sources/file_list.hpp"
#include "engine/sources/other_formats.hpp"
#include "engine/sources/start_finder.hpp"
#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

struct PassedOver {};

class DetectingSource : public PieceSource {
 public:
  DetectingSource(std::function<std::shared_ptr<ByteSource>()> open, ExpectedFormat expected,
                  const ReadOptions& options, const CutOptions& sizes, Trust trust)
      : open_(std::move(open)),
        expected_(expected),
        chosen_encoding_(options.encoding),
        strict_(options.strict),
        sizes_(sizes),
        trust_(trust == Trust::as_log && options.format == Format::log ? Trust::whole : trust) {}

  Flow next(Piece& piece) override {
    if (has_stopped_) return Flow::ended;
    try {
      if (!bytes_) bytes_ = std::make_shared<Lookahead>(stored_ = open_());
      while (!cutter_ && !banner_) {
        if (!detect() && !bytes_->extend()) return Flow::idle;
      }
    } catch (const PassedOver&) {
      has_stopped_ = true;
      return Flow::ended;
    } catch (const ReadError& error) {
      has_stopped_ = true;
      piece = {};
      piece.type = Piece::Type::failed;
      piece.offset = prototype_.offset;
      piece.message = error.what();
      return Flow::more;
    }
    if (!banner_) return cutter_->next(piece);
    piece = *std::exchange(banner_, std::nullopt);
    return Flow::more;
  }

  bool is_exhausted() const override { return has_stopped_ || (cutter_ && cutter_->is_exhausted()); }
  std::uint64_t position() const override { return stored_ ? stored_->position() : 0; }
  bool can_reread() const override { return cutter_ && cutter_->can_reread(); }
  void reread(std::uint64_t offset, char* out, std::size_t size) const override { cutter_->reread(offset, out, size); }

 private:
  enum class Stage : std::uint8_t { compression, encoding, format };

  // This step and the next four return false if they must see more bytes.
  bool detect() {
    if (bytes_->head().empty() && !bytes_->has_ended()) return false;
    if (stage_ == Stage::compression) return detect_compression();
    if (stage_ == Stage::encoding) return decode();
    return detect_format();
  }

  bool detect_compression() {
    const std::string_view head = bytes_->head();
    const bool may_become_index = head.size() < kIndexMagic.size() && kIndexMagic.starts_with(head);
    const std::optional<Compression> compression = compression_of(head, bytes_->has_ended());
    if (!compression || (may_become_index && !bytes_->has_ended())) return false;
    if (head.starts_with(kIndexMagic))
      refuse_if("this is an index, which can only be searched as a local file that is given by its name");
    prototype_.compression = *compression;
    if (prototype_.compression != Compression::none)
      bytes_ = std::make_shared<Lookahead>(decompressed(bytes_, prototype_.compression));
    stage_ = Stage::encoding;
    return true;
  }

  bool decode() {
    const auto refusal = binary_refusal(bytes_->head(), bytes_->has_ended());
    if (!refusal) return false;
    refuse_if(*refusal);
    const auto found = detect_encoding(bytes_->head(), bytes_->has_ended(), chosen_encoding_);
    if (!found) return false;
    encoding_ = *found;
    bytes_->skip(encoding_.mark_size);
    if (!encoding_.name.empty()) {
      if (sizes_.keeps_source_bytes) prototype_.source_bytes = std::make_shared<SourceBytes>(encoding_.name);
      bytes_ = std::make_shared<Lookahead>(to_utf8(bytes_, encoding_.name, prototype_.source_bytes));
    }
    prototype_.encoding = encoding_.name;
    prototype_.has_byte_order_mark = encoding_.mark_size > 0;
    prototype_.is_encoding_certain = encoding_.is_certain;
    stage_ = Stage::format;
    return true;
  }

  bool detect_format() {
    if (trust_ != Trust::whole) return judge_content();
    const std::string_view head = bytes_->head();
    if (expected_.format != nullptr && (strict_ || !expected_.format->is_standard()))
      return start_cutter(*expected_.format);
    if (strict_) {
      if (text::trimmed(head).empty() && !bytes_->has_ended() && head.size() < StartFinder::kMostHeld) return false;
      return start_cutter(format_by_first_character(head));
    }
    if (!finder_) finder_.emplace(expected_);
    const auto start = finder_->find(head, bytes_->has_ended());
    if (start) return begin_at(*start);
    if (finder_->must_drop()) cut_banner(finder_->drop(), {});
    return banner_.has_value();
  }

  bool judge_content() {
    const auto start = start_by_content(bytes_->head(), bytes_->has_ended(), trust_);
    if (!start) return false;
    const DocumentFormat* const found = start->format;
    if (found == nullptr || (strict_ && !found->is_standard())) pass_over();
    if (expected_.format != nullptr && &expected_.format->standard() != &found->standard()) pass_over();
    trust_ = Trust::whole;
    // The start was found without the user's choice and without --strict, either of which can move it.
    if (expected_.format != nullptr) return true;
    return strict_ ? start_cutter(*found) : begin_at(*start);
  }

  bool begin_at(const StartFinder::Start& start) {
    const bool is_lost = start.evidence == StartFinder::Start::Evidence::none && start.offset == 0;
    if (is_lost && !expected_.has_lines) refuse_if(text_refusal(bytes_->head()));
    const bool has_banner = start.offset > 0 || (finder_ && prototype_.offset > 0 && finder_->has_seen_text());
    if (has_banner && !start.format->traits.has_line_prefixes) {
      cut_banner(start.offset, start.fence ? "all but the Markdown fences " +
                                                 (start.fence->empty() ? "without a language" : "for " + *start.fence) +
                                                 " is passed over"
                                           : "the text above this line is passed over");
    }
    if (start.fence && sizes_.keeps_prose && !prototype_.source_bytes) {
      prototype_.source_bytes = std::make_shared<SourceBytes>("UTF-8", prototype_.offset);
      bytes_ = std::make_shared<Lookahead>(to_utf8(bytes_, "UTF-8", prototype_.source_bytes));
    }
    if (start.fence) bytes_ = std::make_shared<Lookahead>(only_fenced(bytes_, *start.fence));
    return start_cutter(*start.format);
  }

  void cut_banner(std::size_t size, std::string warning) {
    const std::shared_ptr<TextBlock> block = TextBlock::with_capacity(size);
    bytes_->head().copy(block->bytes.get(), size);
    std::fill_n(block->bytes.get() + size, kPadding, '\0');
    bytes_->drop(size);
    banner_ = prototype_;
    banner_->type = Piece::Type::banner;
    banner_->format = all_formats()[0];  // No reader gets a banner, but only a failed piece may lack a format.
    banner_->text = {block->bytes.get(), size};
    banner_->block = block;
    banner_->message = std::move(warning);
    prototype_.offset += size;
  }

  bool start_cutter(const DocumentFormat& format) {
    prototype_.format = &format;
    prototype_.is_line_oriented = expected_.has_lines;
    if (strict_) format.require_strict_encoding(encoding_);
    cutter_ = format.make_cutter(bytes_, sizes_, prototype_);
    return true;
  }

  // The content of a file that could not be read is not known.
  [[noreturn]] void pass_over() const {
    bytes_->throw_any_failure();
    throw PassedOver();
  }

  void refuse_if(std::string_view refusal) const {
    if (refusal.empty()) return;
    if (trust_ != Trust::whole) pass_over();
    throw ReadError(std::string(refusal));
  }

  std::function<std::shared_ptr<ByteSource>()> open_;
  ExpectedFormat expected_;
  std::string chosen_encoding_;
  bool strict_;
  CutOptions sizes_;
  Trust trust_;
  Stage stage_ = Stage::compression;
  Encoding encoding_;
  Piece prototype_;
  std::optional<StartFinder> finder_;
  std::optional<Piece> banner_;  // This piece goes out next.
  std::shared_ptr<ByteSource> stored_;
  std::shared_ptr<Lookahead> bytes_;
  std::unique_ptr<PieceSource> cutter_;
  bool has_stopped_ = false;
};

}  // namespace

std::unique_ptr<PieceSource> make_source(std::function<std::shared_ptr<ByteSource>()> open, const std::string& name,
                                         const ReadOptions& options, const CutOptions& sizes, Trust trust) {
  const bool is_from_user = options.format != Format::automatic;
  const Format named = is_from_user ? options.format : format_by_extension(name);
  ExpectedFormat expected{format_named(named), named == Format::json_lines, is_from_user};
  if (options.strict && expected.format != nullptr) expected.format = &expected.format->standard();
  return std::make_unique<DetectingSource>(std::move(open), expected, options, sizes, trust);
}

std::unique_ptr<PieceSource> make_file_source(const std::string& path, const ReadOptions& options,
                                              const CutOptions& sizes, Trust trust) {
  return make_source([path] { return std::make_shared<FileSource>(path); }, path, options, sizes, trust);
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
  if (const DocumentFormat* format = format_named(options.format);
      options.strict && format != nullptr && !format->is_standard()) {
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

}  // namespace barq::engine
