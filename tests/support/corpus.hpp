// Model documents with their text, and the comparison of the product's results on it with the reference matcher's.
#pragma once

#include "support/harness.hpp"
#include "support/reference.hpp"

namespace harness {

class Corpus {
 public:
  Corpus(std::vector<model::Value> documents, model::Random* spelling);
  static Corpus random(model::Random& random, std::size_t documents, int depth, std::size_t most_children = 4);

  const std::vector<model::Value>& documents() const { return documents_; }
  const std::string& text() const { return text_; }

  // How the outcome differs from what is expected, or an empty text. An approximate match has one binding, which
  // must be a part of one of the best.
  std::string difference(const Outcome& outcome, const std::vector<model::Match>& expected, bool is_approximate) const;

 private:
  std::vector<model::Value> documents_;
  std::string text_;
  std::map<std::string, std::string> canonical_forms_;  // By the text that the product shows for a value.
};

// Options for exact or approximate matching, now and then with -p, --root, --top or other costs.
barq::QueryOptions random_options(model::Random& random, bool is_approximate);

}  // namespace harness
