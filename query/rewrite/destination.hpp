// Where an edited file goes.
#pragma once

#include <memory>

#include "query/run/results.hpp"

namespace barq::query {

// It is given all the bytes of the file, not compressed, and the new ones among them. Its calls throw ReadError.
class Destination {
 public:
  virtual ~Destination() = default;

  virtual void keep(std::string_view bytes) = 0;
  // These two are called only for a real change.
  virtual void drop(std::string_view bytes) = 0;
  virtual void add(std::string_view bytes) = 0;
  // A file with an error may not get this far.
  virtual void finish() = 0;
};

// Each is for the file that the results are at.
std::unique_ptr<Destination> make_diff(Results& results);
std::unique_ptr<Destination> make_replacement(Results& results, const std::optional<engine::FileStamp>& stamp,
                                              engine::Compression compression);

}  // namespace barq::query
