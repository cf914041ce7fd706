#include "query/rewrite/change.hpp"

namespace barq::query {

void put_change(std::string& out, const Change& change) {
  const Site& site = change.site;
  for (const std::uint64_t number :
       {static_cast<std::uint64_t>(change.action), static_cast<std::uint64_t>(change.target),
        static_cast<std::uint64_t>(site.kind), site.lead, site.begin, site.end, change.value, change.range.begin,
        change.range.end, change.end_tag_name, change.container, change.rival})
    engine::put_number(out, number);
  engine::put_text(out, change.identity);
  engine::put_text(out, change.text);
}

Change take_change(engine::ByteReader& in) {
  return {static_cast<Change::Action>(in.number()),
          static_cast<Change::Target>(in.number()),
          {static_cast<engine::Kind>(in.number()), in.number(), in.number(), in.number()},
          in.number(),
          {in.number(), in.number()},
          in.number(),
          in.number(),
          in.number(),
          std::string(in.text()),
          std::string(in.text())};
}

}  // namespace barq::query
