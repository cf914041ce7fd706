#include "engine/formats/change.hpp"

#include <array>
#include <cstring>
#include <utility>

#include "engine/base/interner.hpp"

namespace barq::engine {
namespace {

// Offsets in a file are large, so copying them as they are is much quicker than LEB128.
template <class AnyChange>
auto offsets_of(AnyChange& change) {
  return std::array{&change.site.gap_begin, &change.site.begin,   &change.site.end,  &change.value, &change.range.begin,
                    &change.range.end,      &change.end_tag_name, &change.container, &change.rival};
}

using Offsets = std::array<std::uint64_t, 9>;

}  // namespace

void put_change(std::string& out, const Change& change) {
  put_number(out, static_cast<std::uint64_t>(change.action));
  put_number(out, static_cast<std::uint64_t>(change.target));
  put_number(out, static_cast<std::uint64_t>(change.site.kind));
  Offsets offsets;
  std::ranges::transform(offsets_of(change), offsets.begin(), [](const std::uint64_t* offset) { return *offset; });
  append_raw(out, offsets);
  put_text(out, change.identity);
  put_text(out, change.text);
}

Change take_change(ByteReader& in) {
  Change change{static_cast<Change::Action>(in.number()), static_cast<Change::Target>(in.number())};
  change.site.kind = static_cast<Kind>(in.number());
  const char* next = in.bytes(sizeof(Offsets)).data();
  for (std::uint64_t* offset : offsets_of(change))
    std::memcpy(offset, std::exchange(next, next + sizeof *offset), sizeof *offset);
  change.identity = in.text();
  change.text = in.text();
  return change;
}

}  // namespace barq::engine
