// The libraries for gzip, bzip2 and xz are loaded for the first such file, since linking them would slow every start.
#pragma once

#include <dlfcn.h>

#include "engine/io/file.hpp"

namespace barq::engine {

// A library stays loaded, since the functions that are found in it may be called until the process ends.
class Library {
 public:
  // Each throws ReadError if its library is not installed.
  static Library bzip2() { return {"bzip2", {"libbz2.so.1", "libbz2.so.1.0"}}; }
  static Library isal() { return {"gzip", {"libisal.so.2"}}; }
  static Library xz() { return {"xz", {"liblzma.so.5"}}; }

  template <class Function>
  Function* find(const char* name) const {
    void* const address = ::dlsym(handle_, name);
    if (address == nullptr) throw ReadError(std::string("the installed library lacks ") + name);
    return reinterpret_cast<Function*>(address);
  }

 private:
  // Takes the first of the names that can be loaded.
  Library(std::string_view format, std::initializer_list<const char*> names) {
    for (const char* name : names) {
      if (handle_ == nullptr) handle_ = ::dlopen(name, RTLD_NOW | RTLD_LOCAL);
    }
    if (handle_ == nullptr) {
      throw ReadError(std::string(format) + " data needs " + *names.begin() +
                      ", which is not installed; or unpack it into a pipe");
    }
  }

  void* handle_ = nullptr;
};

}  // namespace barq::engine
