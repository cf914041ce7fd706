// The ways of reading beyond plain JSON and XML. The first byte chooses among them.
#include "engine/sources/content.hpp"
#include "fuzz.hpp"

void fuzz(std::string_view input) {
  using barq::Format;
  constexpr Format kFormats[] = {Format::automatic, Format::automatic, Format::log, Format::json5};
  if (input.empty()) return;
  const auto choice = static_cast<unsigned char>(input[0]);
  input.remove_prefix(1);
  barq::ReadOptions read{kFormats[choice % 4]};
  if ((choice & 4) != 0) read.unpack = {"ab"};
  const harness::Outcome plain = check_cutting_and_filter(input, read);
  read.recover = true;
  const harness::Outcome recovered = check_cutting_and_filter(input, read);
  require(recovered.errors.empty() == plain.errors.empty(), "--recover hides no fault");
  require(recovered.matches.size() >= plain.matches.size(), "--recover loses no match");
  require(!plain.errors.empty() || recovered.listing() == plain.listing(), "--recover changes nothing in sound text");
  const auto trust = (choice & 8) != 0 ? barq::engine::Trust::as_log : barq::engine::Trust::by_content;
  require(barq::engine::start_by_content(input, true, trust).has_value(), "a whole text can be judged");
}
