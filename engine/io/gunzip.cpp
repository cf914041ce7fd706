// ISA-L inflates three times as fast as zlib. zlib still reads each member's header, which may arrive in any parts.
#include "engine/io/gunzip.hpp"

#define ZLIB_CONST
#include <isa-l/igzip_lib.h>
#include <zlib.h>

#include <algorithm>
#include <new>

#include "engine/io/library.hpp"

namespace barq::engine {
namespace {

struct IsalFunctions {
  Library library = Library::isal();
  decltype(&isal_inflate_init) start = library.find<decltype(isal_inflate_init)>("isal_inflate_init");
  decltype(&isal_inflate) inflate = library.find<decltype(isal_inflate)>("isal_inflate");
};

class Gunzip : public Filter {
 public:
  Gunzip(std::shared_ptr<ByteSource> inner, const IsalFunctions& isal) : Filter(std::move(inner)), isal_(isal) {
    if (inflateInit2(&header_, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~Gunzip() override { inflateEnd(&header_); }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;

 private:
  enum class Place : std::uint8_t { in_header, in_body, between_members };

  std::size_t convert(std::string_view& in, char* out, std::size_t capacity) override {
    if (place_ == Place::between_members) {
      // Tape blocks leave zeros after the last member.
      in.remove_prefix(std::min(in.find_first_not_of('\0'), in.size()));
      if (in.empty()) return 0;
      inflateReset(&header_);
      place_ = Place::in_header;
    }
    if (place_ == Place::in_header) read_header(in);
    return place_ == Place::in_body ? read_body(in, out, capacity) : 0;
  }

  void read_header(std::string_view& in) {
    constexpr int kIsBeforeBlock = 128;
    Bytef no_output = 0;
    header_.next_in = reinterpret_cast<const Bytef*>(in.data());
    header_.avail_in = static_cast<uInt>(in.size());
    header_.next_out = &no_output;
    const int status = inflate(&header_, Z_BLOCK);
    header_.next_out = nullptr;
    in.remove_prefix(in.size() - header_.avail_in);
    if (status != Z_OK && status != Z_BUF_ERROR)
      return fail(std::string("damaged gzip data: ") + (header_.msg != nullptr ? header_.msg : zError(status)));
    if ((header_.data_type & kIsBeforeBlock) == 0) return;
    isal_.start(&body_);
    body_.crc_flag = ISAL_GZIP_NO_HDR_VER;
    place_ = Place::in_body;
  }

  std::size_t read_body(std::string_view& in, char* out, std::size_t capacity) {
    const auto room = static_cast<std::uint32_t>(std::min<std::size_t>(capacity, 1U << 30));
    body_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(in.data()));
    body_.avail_in = static_cast<std::uint32_t>(in.size());
    body_.next_out = reinterpret_cast<std::uint8_t*>(out);
    body_.avail_out = room;
    const int status = isal_.inflate(&body_);
    if (status < 0)
      fail(std::string("damaged gzip data: ") +
           (status == ISAL_INCORRECT_CHECKSUM ? "incorrect data check" : "invalid block"));
    if (body_.block_state == ISAL_BLOCK_FINISH) place_ = Place::between_members;
    in.remove_prefix(in.size() - body_.avail_in);
    return room - body_.avail_out;
  }

  void check_end(std::string_view /*rest*/) override {
    if (place_ != Place::between_members) fail("the gzip data is cut off");
  }

  const IsalFunctions& isal_;
  Place place_ = Place::in_header;
  z_stream header_{};
  ::inflate_state body_{};
};

}  // namespace

std::shared_ptr<ByteSource> make_gunzip(std::shared_ptr<ByteSource> source) {
  static const IsalFunctions functions;
  return std::make_shared<Gunzip>(std::move(source), functions);
}

}  // namespace barq::engine
