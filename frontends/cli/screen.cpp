#include "frontends/cli/screen.hpp"

#include <sys/ioctl.h>

#include <algorithm>

#include "engine/text/utf8.hpp"

namespace barq::output {

std::size_t screen_width(int descriptor) {
  winsize size{};
  return ::ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void cut_line(std::string& out, std::size_t start, std::size_t columns) {
  constexpr std::string_view kMark = " [cut; see --full]";
  constexpr char32_t kFirstWide = 0x1100;  // Not all after it take two columns, but a line may well be cut short.
  const char* const end = out.data() + out.size();
  const char* last_with_room = out.data() + start;
  bool has_colour = false;
  std::size_t used = 0;
  for (const char* at = last_with_room; at < end && used <= columns;) {
    if (*at == '\x1B') {
      at = std::min(std::find(at, end, 'm') + 1, end);
      has_colour = true;
      continue;
    }
    used += text::read_any_bytes(at, end) < kFirstWide ? 1U : 2U;
    if (used + kMark.size() <= columns) last_with_room = at;
  }
  if (used <= columns) return;
  out.resize(static_cast<std::size_t>(last_with_room - out.data()));
  out.append(has_colour ? "\x1B[0m" : "").append(kMark);
}

}  // namespace barq::output
