// Finds the first pair of equal ends in a buffer.
#include <barq/search.hpp>
#include <iostream>

struct PrintFirst : barq::Handler {
  bool on_match(const barq::Match& match) override {
    std::cout << match.path << ": " << match.bindings[0][0].value.text << '\n';
    return false;  // Ends the search.
  }
};

int main() {
  const auto query = barq::Query::compile("{from: $a, to: $a}");
  PrintFirst handler;
  barq::search(query, R"([{"from": 1, "to": 2}, {"from": 3, "to": 3}, {"from": 4, "to": 4}])", handler);
}
