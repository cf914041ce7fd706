// The XML declaration and the DTD, read by expat. No file is opened here.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace barq::engine {

struct Dialect;

constexpr std::size_t kMaxEntities = 10'000;

// Gives how many bytes entities and default attributes may add to a text of this size.
constexpr std::size_t most_expansion_of(std::size_t size) { return (std::size_t{8} << 20) + 40 * size; }

struct Dtd {
  struct Entity {
    enum class Source : std::uint8_t { internal, external, unparsed } source = Source::internal;
    std::string padded_text;
    std::size_t size = 0;
  };
  struct Attribute {
    std::string name;
    bool is_tokenised = false;  // The spaces in the attribute's value collapse.
    std::optional<std::string> fallback;
    bool has_unread_entity = false;  // The fallback, as it was written, names an entity that was not read.
  };

  std::map<std::string, Entity, std::less<>> entities;
  // For each element's name, these are the attributes whose declarations change something.
  std::map<std::string, std::vector<Attribute>, std::less<>> attributes;
  bool is_incomplete = false;  // Declarations that were not read may define more entities.
  bool is_version_1_1 = false;

  bool changes_content() const { return !entities.empty() || !attributes.empty() || is_version_1_1; }
};

// `prolog` runs from the declaration through the DOCTYPE; either may be missing. The dialect's DTD stands in for the
// external subset. Throws Fault, with an offset into `prolog`.
std::shared_ptr<const Dtd> read_prolog(std::string_view prolog, const Dialect& dialect);

}  // namespace barq::engine
