#include "frontends/cli/roff.hpp"

#include <algorithm>
#include <vector>

#include "engine/text/ascii.hpp"

namespace barq::cli {
namespace {

void append_escaped(std::string& out, const char& c) {
  out += c == '\\' ? "\\e" : c == '-' ? "\\-" : c == '\'' ? "\\(aq" : c == '\n' ? "\n\\&" : std::string_view(&c, 1);
}

std::string_view take_until(std::string_view& text, std::string_view separator) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), taken.size() + separator.size()));
  return taken;
}

// Code becomes bold. Links and emphasis leave only their text.
std::string prose(std::string_view text) {
  std::string out = "\\&";
  for (bool in_code = false; !text.empty(); text.remove_prefix(1)) {
    if (text[0] == '`') {
      in_code = !in_code;
      out += in_code ? "\\fB" : "\\fR";
    } else if (!in_code && text.starts_with("](")) {
      text.remove_prefix(std::min(text.find(')'), text.size() - 1));
    } else if (!text.starts_with("\\|") && (in_code || !text::is_one_of(text[0], "[*"))) {
      append_escaped(out, text[0]);
    }
  }
  return out + "\n";
}

std::vector<std::string_view> cells_of(std::string_view row) {
  std::vector<std::string_view> cells;
  for (row.remove_prefix(1); !row.empty();) cells.push_back(text::trimmed(take_until(row, " |")));
  return cells;
}

// The first cell of each row is a tag. If several follow it, each gets the name of its column.
std::string table(std::string_view rows) {
  const std::vector<std::string_view> names = cells_of(take_until(rows, "\n"));
  take_until(rows, "\n");
  std::string out;
  while (!rows.empty()) {
    const std::vector<std::string_view> cells = cells_of(take_until(rows, "\n"));
    out.append(".TP\n").append(prose(cells.at(0)));
    for (std::size_t at = 1; at < cells.size(); ++at) {
      if (cells.size() > 2) out.append(at > 1 ? ".br\n" : "").append(prose(std::string(names.at(at)) + ":"));
      out += prose(cells[at]);
    }
  }
  return out;
}

std::string list(std::string_view items) {
  std::string out;
  for (items.remove_prefix(2); !items.empty();) {
    std::string item;
    for (std::string_view lines = take_until(items, "\n- "); !lines.empty();)
      item.append(item.empty() ? "" : "\n").append(text::trimmed(take_until(lines, "\n")));
    out.append(".IP \\(bu 2\n").append(prose(item));
  }
  return out;
}

}  // namespace

std::string roff(std::string_view text) {
  std::string out = "\\&";
  for (const char& c : text) append_escaped(out, c);
  return out + "\n";
}

std::string roff_of_markdown(std::string_view page) {
  std::string out;
  while (!(page = text::trimmed(page)).empty()) {
    if (page.starts_with("```")) {
      take_until(page, "\n");
      out.append(".IP\n.nf\n").append(roff(take_until(page, "\n```"))).append(".fi\n");
      continue;
    }
    std::string_view block = take_until(page, "\n\n");
    if (block.starts_with('#')) {
      out += take_until(block, " ") == "#" ? ".SH\n" : ".SS\n";
      out += prose(block);
    } else {
      out += block.starts_with('|') ? table(block) : block.starts_with("- ") ? list(block) : ".PP\n" + prose(block);
    }
  }
  return out;
}

}  // namespace barq::cli
