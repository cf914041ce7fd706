// Checks standard input against a rule set, chunk by chunk, as an ingestion pipeline would.
#include <barq/search.hpp>
#include <iostream>

struct Alerts : barq::Handler {
  bool on_match(const barq::Match& match) override {
    std::cout << "record " << match.record << ": " << match.rule << '\n';
    return true;
  }
  void on_error(const barq::InputError& error) override { std::cerr << error.what() << '\n'; }
};

int main() {
  const auto rules = barq::Query::compile_rules(
      "failure = {level: \"error\", ...}\n"
      "large   = {amount: >100, ...}\n");
  Alerts alerts;
  barq::Stream stream(rules, alerts);
  for (char chunk[4096]; std::cin.read(chunk, sizeof chunk).gcount() > 0;) {
    stream.feed({chunk, static_cast<std::size_t>(std::cin.gcount())});
  }
  return stream.finish().errors == 0 ? 0 : 2;
}
