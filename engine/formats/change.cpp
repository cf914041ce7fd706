#include "engine/formats/change.hpp"

namespace barq::engine {

void put_change(std::string& out, const Change& change) {
  const Site& site = change.site;
  for (const std::uint64_t number :
       {static_cast<std::uint64_t>(change.action), static_cast<std::uint64_t>(change.target),
        static_cast<std::uint64_t>(site.kind), site.gap_begin, site.begin, site.end, change.value, change.range.begin,
        change.range.end, change.end_tag_name, change.container, change.rival})
    put_number(out, number);
  put_text(out, change.identity);
  put_text(out, change.text);
}

Change take_change(ByteReader& in) {
  return {static_cast<Change::Action>(in.number()),
          static_cast<Change::Target>(in.number()),
          {static_cast<Kind>(in.number()), in.number(), in.number(), in.number()},
          in.number(),
          {in.number(), in.number()},
          in.number(),
          in.number(),
          in.number(),
          std::string(in.text()),
          std::string(in.text())};
}

}  // namespace barq::engine
