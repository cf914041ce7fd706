#include "engine/sources/other_formats.hpp"

#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::size_t offset;
  std::string_view bytes;
  std::string_view refusal;
};

// A slow stream of text must not wait for the place where a tar archive has its signature.
bool may_start_with_file_name(std::string_view head) {
  constexpr std::size_t kLongestName = 100;
  if (head.empty()) return true;
  const auto first = static_cast<unsigned char>(head[0]);
  return first > ' ' && first < 0xEF && !text::is_one_of(head[0], "{[<\"") &&
         head.substr(0, kLongestName).find_first_of("\r\n") == std::string_view::npos;
}

// `key:` or `key: value`, perhaps as an item of a list.
bool is_yaml_member(std::string_view line) {
  if (line.starts_with("- ")) line.remove_prefix(2);
  const std::size_t colon = line.find_first_of(": ");
  if (colon == 0 || colon == std::string_view::npos || line[colon] != ':' || !text::is_letter(line[0])) return false;
  return colon + 1 == line.size() || line[colon + 1] == ' ';
}

}  // namespace

std::optional<std::string_view> binary_refusal(std::string_view head, bool has_ended) {
  constexpr std::string_view kTar = "this is a tar archive; unpack it, or pipe it through tar -xO";
  const Signature signatures[] = {
      {257, "ustar\0"sv, kTar},
      {257, "ustar  \0"sv, kTar},
      {0, "PK\3\4", "this is a zip archive; unpack it, or pipe it through unzip -p"},
      {0, "7z\xBC\xAF", "this is a 7-Zip archive; unpack it, or pipe it through 7z e -so"},
      {0, "\x04\x22\x4D\x18", "this is LZ4 data; pipe it through lz4 -d"},
      {0, "bplist0", "this is a binary plist; plutil -convert xml1 or plistutil converts it"},
      {0, "SQLite format 3\0"sv, "this is an SQLite database; sqlite3 -json writes its rows as JSON"},
      {0, "PAR1\x15", "this is a Parquet file; export its rows as JSON Lines"},
  };
  for (const auto& [offset, bytes, refusal] : signatures) {
    if (offset > 0 && !may_start_with_file_name(head)) continue;
    const std::string_view seen = head.substr(std::min(offset, head.size()));
    if (seen.starts_with(bytes)) return refusal;
    if (!has_ended && bytes.starts_with(seen)) return std::nullopt;
  }
  return std::string_view();
}

std::string_view text_refusal(std::string_view head) {
  constexpr std::string_view kYaml = "this looks like YAML; yq -o json converts it";
  // One member alone is more likely a message, as in `error: not found`.
  for (int members = 0; !head.empty();) {
    const std::string_view line = text::trimmed(head.substr(0, head.find('\n')));
    head.remove_prefix(std::min(head.find('\n'), head.size() - 1) + 1);
    if (line.empty() || line.starts_with('#') || (members > 0 && line.starts_with("- "))) continue;
    if (line != "---" && !line.starts_with("%YAML") && !is_yaml_member(line)) break;
    members += line.ends_with(':') ? 2 : 1;
    if (members > 1) return kYaml;
  }
  return {};
}

}  // namespace barq::engine
