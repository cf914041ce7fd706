// What pugixml is given to parse: plain markup for a value that barq's reader has checked and decoded.
//
// It has no entities, no CDATA and no DTD, and all text is there, with the comments and instructions. Building
// pugixml's nodes one by one would spare the parsing. But it orders nodes by their place in its text, and without a
// text it takes time in the number of siblings to compare two.
#pragma once

#include <array>

#include "engine/formats/reader.hpp"
#include "query/paths/narrow_code.hpp"

namespace barq::query {

// Where a node of the markup comes from.
struct Origin {
  std::size_t offset;          // Where the node starts in the markup.
  engine::Node node;           // The value itself, or the element that an aside is in; none outside the root.
  std::uint32_t position = 0;  // An aside's position among those of its type in that element, counted from 1.
  const engine::Aside* aside = nullptr;
};

class XPathInput {
 public:
  struct Options {
    bool has_prolog = false;           // Whether the comments and instructions before the value are written too.
    bool declares_namespaces = false;  // Declarations are needed only for namespace-uri().
    NarrowCode* code = nullptr;        // If there is a code, the markup is written in that and not in UTF-8.
  };

  // `value` is an element or a string. The asides are those of its tree.
  void write(const engine::Tree& tree, std::span<const engine::Aside> asides, engine::Node value,
             const Options& options);

  // The markup ends in a NUL. pugixml changes it as it parses.
  std::string& markup() { return markup_; }
  // The origins are in document order.
  const std::vector<Origin>& origins() const { return origins_; }
  // The number of the node whose name or text starts here.
  std::size_t origin_of(const char* text) const;

 private:
  struct OpenElement {
    engine::Node node;
    std::array<std::uint32_t, 3> asides = {};  // How many asides of each type the element has had.
  };

  engine::Node write_start_tag(engine::Node element);
  void write_aside(const engine::Aside& aside);
  void write_name(engine::Node node);
  void declare(const engine::Namespace* name_space);
  void write_escaped(std::string_view text);
  void write_plain(std::string_view text);

  const engine::Tree* tree_ = nullptr;
  Options options_;
  std::string markup_;
  std::vector<Origin> origins_;
  std::vector<OpenElement> open_;
};

}  // namespace barq::query
