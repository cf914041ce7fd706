#include "engine/io/decompress.hpp"

#include <zstd.h>
#include <zstd_errors.h>

#include <new>

#include "engine/io/gunzip.hpp"
#include "engine/io/rare_decompressors.hpp"

namespace barq::engine {
namespace {

class Unzstd : public Filter {
 public:
  explicit Unzstd(std::shared_ptr<ByteSource> inner) : Filter(std::move(inner)) {
    if (!context_) throw std::bad_alloc();
    // Dumps are often made with --long=31.
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, 31);
  }

 private:
  std::size_t convert(std::string_view& in, char* out, std::size_t capacity) override {
    // zstd gives up on a caller that keeps coming back with nothing, as one does on a slow pipe.
    if ((between_frames_ || is_drained_) && in.empty()) return 0;
    ZSTD_inBuffer source{in.data(), in.size(), 0};
    ZSTD_outBuffer target{out, capacity, 0};
    const std::size_t status = ZSTD_decompressStream(context_.get(), &target, &source);
    between_frames_ = status == 0;
    if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) {
      fail("out of memory for the window that this zstd data needs");
    } else if (ZSTD_isError(status) != 0) {
      fail(std::string("damaged zstd data: ") + ZSTD_getErrorName(status));
    }
    in.remove_prefix(source.pos);
    is_drained_ = target.pos < capacity;
    return target.pos;
  }

  void check_end(std::string_view /*rest*/) override {
    if (!between_frames_) fail("the zstd data is cut off");
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  bool between_frames_ = false;
  bool is_drained_ = true;
};

// Compressed data starts with bytes that each lie between those of `lowest` and `highest`.
struct MagicBytes {
  Compression compression;
  std::string_view lowest;
  std::string_view highest = lowest;

  bool agrees_with(std::string_view head) const {
    for (std::size_t at = 0; at < std::min(head.size(), lowest.size()); ++at) {
      if (head[at] < lowest[at] || head[at] > highest[at]) return false;
    }
    return true;
  }
};

constexpr MagicBytes kMagicBytes[] = {
    {Compression::gzip, "\x1F\x8B"},
    {Compression::zstd, "\x28\xB5\x2F\xFD"},
    {Compression::zstd, "\x50\x2A\x4D\x18", "\x5F\x2A\x4D\x18"},  // A skippable frame.
    {Compression::bzip2, "BZh1", "BZh9"},
    {Compression::xz, "\xFD\x37zX"}};

}  // namespace

std::optional<Compression> compression_of(std::string_view head, bool has_ended) {
  for (const MagicBytes& magic : kMagicBytes) {
    if (!magic.agrees_with(head)) continue;
    if (head.size() >= magic.lowest.size()) return magic.compression;
    if (!has_ended) return std::nullopt;
  }
  return Compression::none;
}

std::shared_ptr<ByteSource> decompressed(std::shared_ptr<ByteSource> source, Compression compression) {
  switch (compression) {
    case Compression::gzip: return make_gunzip(std::move(source));
    case Compression::zstd: return std::make_shared<Unzstd>(std::move(source));
    case Compression::bzip2: return make_bunzip2(std::move(source));
    case Compression::xz: return make_unxz(std::move(source));
    case Compression::none: break;
  }
  return source;
}

}  // namespace barq::engine
