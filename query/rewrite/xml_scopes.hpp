// The namespaces that are in scope in a tree, which only its text can tell.
#pragma once

#include "engine/tree/declarations.hpp"
#include "query/run/source_tree.hpp"

namespace barq::query {

// Each URI is as it would be spelt between double quotes.
class XmlScopes {
 public:
  // The source must last until the next start.
  void start(const SourceTree& source);

  // The declarations that either gives last until the next call. Asking about nodes that are near each other is quick.
  const engine::Declarations& around(engine::Node node);
  const engine::Declarations& inside(engine::Node element) { return around(element + 1); }

 private:
  struct Level {
    engine::Node child;
    std::shared_ptr<const engine::Declarations> declared;  // These are in scope around the child and its siblings.
  };

  void start_at_root();
  void descend();

  const SourceTree* source_ = nullptr;
  std::vector<Level> levels_;
};

// Gives the declarations that a start tag makes itself.
engine::Declarations declarations_at(TextView& text, std::uint64_t tag);
std::string spelt_uri(std::string_view uri);
// Prepares text that is spelt for an attribute to stand between this kind of quote.
void escape_quotes(std::string& spelt, char quote);

}  // namespace barq::query
