#include <barq/query.hpp>

#include "text/ascii.hpp"

namespace barq {
namespace {

constexpr std::string_view kCompressed = " gz zst zstd ";
constexpr std::string_view kJsonLines = " jsonl ndjson ldjson jsonlines geojsonl jsonseq geojsons ";
constexpr std::string_view kJson = " json jsonc geojson topojson jsonld har ipynb webmanifest gltf avsc sarif ";
constexpr std::string_view kXml =
    " xml svg xsd xsl xslt xhtml rss atom rdf owl wsdl kml gpx gml osm opml plist pom xaml xlf xliff tmx dita"
    " graphml mathml resx csproj vbproj fsproj vcxproj nuspec xbrl tei ";

// In lower case, with a space on each side.
std::string take_extension(std::string_view& path) {
  const std::size_t dot = path.find_last_of("./ ");
  if (dot == std::string_view::npos || path[dot] != '.') return "/";
  std::string extension = " ";
  for (const char c : path.substr(dot + 1)) extension += text::is_letter(c) ? static_cast<char>(c | 0x20) : c;
  path = path.substr(0, dot);
  return extension + " ";
}

}  // namespace

Format format_by_extension(std::string_view path) {
  std::string extension = take_extension(path);
  const auto is_in = [&](std::string_view list) { return list.find(extension) != std::string_view::npos; };
  if (is_in(kCompressed)) extension = take_extension(path);
  if (is_in(" json5 ")) return Format::json5;
  return is_in(kJson)        ? Format::json
         : is_in(kXml)       ? Format::xml
         : is_in(kJsonLines) ? Format::json_lines
                             : Format::automatic;
}

}  // namespace barq
