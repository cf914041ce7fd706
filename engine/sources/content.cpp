#include "engine/sources/content.hpp"

namespace barq::engine {

std::optional<StartFinder::Start> start_by_content(std::string_view head, bool has_ended, Trust trust) {
  using Start = StartFinder::Start;
  constexpr std::size_t kSample = 64 << 10;
  const std::size_t enough = trust == Trust::as_log ? StartFinder::kMostHeld : kSample;
  if (head.size() < enough && !has_ended) return std::nullopt;
  head = head.substr(0, enough);
  const Start start = *StartFinder().find(head, true);
  if (start.evidence == Start::Evidence::log_with_stamps) return start;
  const bool has_document =
      start.evidence == Start::Evidence::document && (start.offset == 0 || starts_as_response(head));
  if (has_document && start.format->is_plausible(head.substr(start.offset, kSample))) return start;
  const DocumentFormat& log = log_format();
  return trust == Trust::as_log && log.is_plausible(head) ? Start{&log, 0, Start::Evidence::log} : Start{};
}

}  // namespace barq::engine
