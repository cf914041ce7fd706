// search_index INDEX FOLDER PATTERN: indexes a folder, then counts a pattern in the folder and in the index.
#include <barq/index.hpp>
#include <iostream>

int main(int count, char** words) {
  if (count != 4) return 2;
  try {
    barq::Handler handler;  // Throws at the first bad input.
    const auto index = barq::Index::build(words[1], {words[2]}, handler);
    const auto query = barq::Query::compile(words[3]);
    const barq::SearchOptions counting{.report = barq::Report::counts};
    std::cout << barq::Search(query, {words[2]}, handler, counting).run().matches << " in the folder\n";
    std::cout << barq::Search(query, index, handler, counting).run().matches << " in the index\n";
  } catch (const barq::Error& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
