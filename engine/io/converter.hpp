#pragma once

#include <iconv.h>

#include <cerrno>
#include <cstdint>
#include <string>
#include <string_view>

namespace barq::engine {

// One conversion by iconv.
class Converter {
 public:
  Converter(const std::string& to, const std::string& from) : handle_(::iconv_open(to.c_str(), from.c_str())) {}
  ~Converter() {
    if (is_open()) ::iconv_close(handle_);
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;

  bool is_open() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }
  bool has_failed() const { return has_failed_; }

  // With no input, it writes what the encoding's state holds back.
  std::size_t convert(std::string_view* in, char* out, std::size_t capacity) {
    char* next = in != nullptr ? const_cast<char*>(in->data()) : nullptr;
    std::size_t left = in != nullptr ? in->size() : 0;
    std::size_t room = capacity;
    has_failed_ = ::iconv(handle_, &next, &left, &out, &room) == static_cast<std::size_t>(-1) && errno == EILSEQ;
    if (in != nullptr) in->remove_prefix(in->size() - left);
    return capacity - room;
  }

  std::string convert_all(std::string_view text) {
    std::string converted(text.size() * 4 + 16, '\0');
    std::size_t size = text.empty() ? 0 : convert(&text, converted.data(), converted.size());
    size += convert(nullptr, converted.data() + size, converted.size() - size);
    converted.resize(size);
    return converted;
  }

 private:
  iconv_t handle_;
  bool has_failed_ = false;
};

}  // namespace barq::engine
