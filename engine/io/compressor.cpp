#include "engine/io/compressor.hpp"

#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <new>

#include "engine/io/library.hpp"

namespace barq::engine {
namespace {

// Given sound arguments, a compressor fails only for lack of memory.
void require_memory(bool has_worked) {
  if (!has_worked) throw std::bad_alloc();
}

class Gzip final : public Compressor {
 public:
  Gzip() {
    require_memory(deflateInit2(&stream_, Z_DEFAULT_COMPRESSION, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY) ==
                   Z_OK);
  }
  ~Gzip() override { deflateEnd(&stream_); }

 private:
  Step step(std::string_view in, bool is_last, char* out, std::size_t capacity) override {
    stream_.next_in = reinterpret_cast<const Bytef*>(in.data());
    stream_.avail_in = static_cast<uInt>(in.size());
    stream_.next_out = reinterpret_cast<Bytef*>(out);
    stream_.avail_out = static_cast<uInt>(capacity);
    const int status = deflate(&stream_, is_last ? Z_FINISH : Z_NO_FLUSH);
    require_memory(status >= Z_OK);
    return {in.size() - stream_.avail_in, capacity - stream_.avail_out, status == Z_STREAM_END};
  }

  z_stream stream_{};
};

class Zstd final : public Compressor {
 public:
  Zstd() {
    require_memory(context_ != nullptr);
    ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1);
  }

 private:
  Step step(std::string_view in, bool is_last, char* out, std::size_t capacity) override {
    ZSTD_inBuffer source{in.data(), in.size(), 0};
    ZSTD_outBuffer target{out, capacity, 0};
    const std::size_t left =
        ZSTD_compressStream2(context_.get(), &target, &source, is_last ? ZSTD_e_end : ZSTD_e_continue);
    require_memory(ZSTD_isError(left) == 0);
    return {source.pos, target.pos, is_last && left == 0};
  }

  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
};

class Bzip2 final : public Compressor {
 public:
  Bzip2() {
    require_memory(library_.find<decltype(BZ2_bzCompressInit)>("BZ2_bzCompressInit")(&stream_, 9, 0, 0) == BZ_OK);
  }
  ~Bzip2() override { end_(&stream_); }

 private:
  Step step(std::string_view in, bool is_last, char* out, std::size_t capacity) override {
    stream_.next_in = const_cast<char*>(in.data());
    stream_.avail_in = static_cast<unsigned>(in.size());
    stream_.next_out = out;
    stream_.avail_out = static_cast<unsigned>(capacity);
    const int status = compress_(&stream_, is_last ? BZ_FINISH : BZ_RUN);
    require_memory(status >= BZ_OK);
    return {in.size() - stream_.avail_in, capacity - stream_.avail_out, status == BZ_STREAM_END};
  }

  Library library_ = Library::bzip2();
  decltype(&BZ2_bzCompress) compress_ = library_.find<decltype(BZ2_bzCompress)>("BZ2_bzCompress");
  decltype(&BZ2_bzCompressEnd) end_ = library_.find<decltype(BZ2_bzCompressEnd)>("BZ2_bzCompressEnd");
  bz_stream stream_{};
};

class Xz final : public Compressor {
 public:
  Xz() {
    constexpr std::uint32_t kLevel = 3;  // Level 4 would take 48 MB of memory.
    require_memory(
        library_.find<decltype(lzma_easy_encoder)>("lzma_easy_encoder")(&stream_, kLevel, LZMA_CHECK_CRC64) == LZMA_OK);
  }
  ~Xz() override { end_(&stream_); }

 private:
  Step step(std::string_view in, bool is_last, char* out, std::size_t capacity) override {
    stream_.next_in = reinterpret_cast<const std::uint8_t*>(in.data());
    stream_.avail_in = in.size();
    stream_.next_out = reinterpret_cast<std::uint8_t*>(out);
    stream_.avail_out = capacity;
    const lzma_ret status = compress_(&stream_, is_last ? LZMA_FINISH : LZMA_RUN);
    require_memory(status == LZMA_OK || status == LZMA_STREAM_END);
    return {in.size() - stream_.avail_in, capacity - stream_.avail_out, status == LZMA_STREAM_END};
  }

  Library library_ = Library::xz();
  decltype(&lzma_code) compress_ = library_.find<decltype(lzma_code)>("lzma_code");
  decltype(&lzma_end) end_ = library_.find<decltype(lzma_end)>("lzma_end");
  lzma_stream stream_{};
};

}  // namespace

void Compressor::compress(std::string_view in, bool is_last, std::string& out) {
  constexpr std::size_t kMostAtOnce = std::size_t{1} << 30;
  char buffer[1 << 15];
  for (bool has_ended = false; is_last ? !has_ended : !in.empty();) {
    const Step done = step(in.substr(0, kMostAtOnce), is_last && in.size() <= kMostAtOnce, buffer, sizeof buffer);
    in.remove_prefix(done.taken);
    out.append(buffer, done.written);
    has_ended = done.has_ended;
  }
}

std::unique_ptr<Compressor> make_compressor(Compression compression) {
  switch (compression) {
    case Compression::gzip: return std::make_unique<Gzip>();
    case Compression::zstd: return std::make_unique<Zstd>();
    case Compression::bzip2: return std::make_unique<Bzip2>();
    case Compression::xz: return std::make_unique<Xz>();
    case Compression::none: break;
  }
  return nullptr;
}

}  // namespace barq::engine
