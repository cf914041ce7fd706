#include "engine/io/rare_decompressors.hpp"

#include <bzlib.h>
#include <lzma.h>

#include <algorithm>
#include <new>

#include "engine/io/library.hpp"

namespace barq::engine {
namespace {

struct Bzip2Functions {
  Library library = Library::bzip2();
  decltype(&BZ2_bzDecompressInit) start = library.find<decltype(BZ2_bzDecompressInit)>("BZ2_bzDecompressInit");
  decltype(&BZ2_bzDecompress) decompress = library.find<decltype(BZ2_bzDecompress)>("BZ2_bzDecompress");
  decltype(&BZ2_bzDecompressEnd) end = library.find<decltype(BZ2_bzDecompressEnd)>("BZ2_bzDecompressEnd");
};

class Bunzip2 : public Filter {
 public:
  Bunzip2(std::shared_ptr<ByteSource> inner, const Bzip2Functions& bzip2) : Filter(std::move(inner)), bzip2_(bzip2) {}
  ~Bunzip2() override { leave_stream(); }
  Bunzip2(const Bunzip2&) = delete;
  Bunzip2& operator=(const Bunzip2&) = delete;

 private:
  std::size_t convert(std::string_view& in, char* out, std::size_t capacity) override {
    if (!is_in_stream_) {
      in.remove_prefix(std::min(in.find_first_not_of('\0'), in.size()));
      if (in.empty()) return 0;
      stream_ = {};
      if (bzip2_.start(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
      is_in_stream_ = true;
    }
    const auto room = static_cast<unsigned>(std::min<std::size_t>(capacity, 1U << 30));
    stream_.next_in = const_cast<char*>(in.data());
    stream_.avail_in = static_cast<unsigned>(in.size());
    stream_.next_out = out;
    stream_.avail_out = room;
    const int status = bzip2_.decompress(&stream_);
    in.remove_prefix(in.size() - stream_.avail_in);
    const std::size_t written = room - stream_.avail_out;
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    if (status == BZ_STREAM_END) leave_stream();
    if (status != BZ_OK && status != BZ_STREAM_END) fail("damaged bzip2 data");
    return written;
  }

  void check_end(std::string_view /*rest*/) override {
    if (is_in_stream_) fail("the bzip2 data is cut off");
  }

  void leave_stream() {
    if (is_in_stream_) bzip2_.end(&stream_);
    is_in_stream_ = false;
  }

  const Bzip2Functions& bzip2_;
  bz_stream stream_{};
  bool is_in_stream_ = false;
};

struct XzFunctions {
  Library library = Library::xz();
  decltype(&lzma_stream_decoder) start = library.find<decltype(lzma_stream_decoder)>("lzma_stream_decoder");
  decltype(&lzma_code) decompress = library.find<decltype(lzma_code)>("lzma_code");
  decltype(&lzma_end) end = library.find<decltype(lzma_end)>("lzma_end");
};

class Unxz : public Filter {
 public:
  Unxz(std::shared_ptr<ByteSource> inner, const XzFunctions& xz) : Filter(std::move(inner)), xz_(xz) {}
  ~Unxz() override { xz_.end(&stream_); }
  Unxz(const Unxz&) = delete;
  Unxz& operator=(const Unxz&) = delete;

 private:
  std::size_t convert(std::string_view& in, char* out, std::size_t capacity) override {
    if (!is_in_stream_) {
      // Zeros may pad the streams.
      in.remove_prefix(std::min(in.find_first_not_of('\0'), in.size()));
      if (in.empty()) return 0;
      if (xz_.start(&stream_, UINT64_MAX, 0) != LZMA_OK) throw std::bad_alloc();
      is_in_stream_ = true;
    }
    stream_.next_in = reinterpret_cast<const std::uint8_t*>(in.data());
    stream_.avail_in = in.size();
    stream_.next_out = reinterpret_cast<std::uint8_t*>(out);
    stream_.avail_out = capacity;
    const lzma_ret status = xz_.decompress(&stream_, LZMA_RUN);
    in.remove_prefix(in.size() - stream_.avail_in);
    is_in_stream_ = status != LZMA_STREAM_END;
    if (status == LZMA_MEM_ERROR) {
      fail("out of memory for the dictionary that this xz data needs");
    } else if (status != LZMA_OK && status != LZMA_STREAM_END && status != LZMA_BUF_ERROR) {
      fail("damaged xz data");
    }
    return capacity - stream_.avail_out;
  }

  void check_end(std::string_view /*rest*/) override {
    if (is_in_stream_) fail("the xz data is cut off");
  }

  const XzFunctions& xz_;
  lzma_stream stream_{};
  bool is_in_stream_ = false;
};

}  // namespace

std::shared_ptr<ByteSource> make_bunzip2(std::shared_ptr<ByteSource> compressed) {
  static const Bzip2Functions functions;
  return std::make_shared<Bunzip2>(std::move(compressed), functions);
}

std::shared_ptr<ByteSource> make_unxz(std::shared_ptr<ByteSource> compressed) {
  static const XzFunctions functions;
  return std::make_shared<Unxz>(std::move(compressed), functions);
}

}  // namespace barq::engine
