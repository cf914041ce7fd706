// Edits a buffer, and keeps all its other bytes.
#include <barq/search.hpp>
#include <iostream>

int main() {
  const auto query = barq::Query::compile("{port: _ => $port, -debug?: _, ...}", {.arguments = {{"port", "8443"}}});
  std::cout << barq::edit(query, R"({"port": 80, /* main */ "tls": true, "debug": 1})") << "\n";
}
