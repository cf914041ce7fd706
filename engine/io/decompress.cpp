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

}  // namespace

Compression compression_of(std::string_view head) {
  const auto is_in = [&](std::size_t at, char first, char last) {
    return at < head.size() && head[at] >= first && head[at] <= last;
  };
  const bool is_skippable_frame = is_in(0, '\x50', '\x5F') && head.substr(1).starts_with("\x2A\x4D\x18");
  if (head.starts_with("\x1F\x8B")) return Compression::gzip;
  if (head.starts_with("\x28\xB5\x2F\xFD") || is_skippable_frame) return Compression::zstd;
  if (head.starts_with("BZh") && is_in(3, '1', '9')) return Compression::bzip2;
  return head.starts_with("\xFD\x37zX") ? Compression::xz : Compression::none;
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

bool may_become_compressed(std::string_view head) {
  if (head.size() >= 4) return false;
  const auto may_become = [&](std::string_view magic) { return magic.starts_with(head); };
  const bool may_be_skippable =
      !head.empty() && (head[0] & 0xF0) == 0x50 && std::string_view("\x2A\x4D\x18").starts_with(head.substr(1));
  return may_be_skippable || may_become("\x1F\x8B") || may_become("\x28\xB5\x2F\xFD") || may_become("BZh") ||
         may_become("\xFD\x37zX");
}

}  // namespace barq::engine
