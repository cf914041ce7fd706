#include "engine/sources/extensions.hpp"

#include <barq/query.hpp>

#include "engine/text/ascii.hpp"

namespace barq {
namespace {

// The manual lists all these extensions. An index of format 1 does not know those in the lists named kMore.
constexpr std::string_view kFirstCompressed = " gz zst zstd ";
constexpr std::string_view kJsonLines = " jsonl ndjson ldjson jsonlines geojsonl jsonseq geojsons ";
constexpr std::string_view kFirstJson = " json jsonc geojson topojson jsonld har ipynb webmanifest gltf avsc sarif ";
constexpr std::string_view kFirstXml =
    " xml svg xsd xsl xslt xhtml rss atom rdf owl wsdl kml gpx gml osm opml plist pom xaml xlf xliff tmx dita"
    " graphml mathml resx csproj vbproj fsproj vcxproj nuspec xbrl tei ";
constexpr std::string_view kMoreCompressed = " bz2 xz ";
constexpr std::string_view kMoreJson = " tfstate code-workspace arb asmdef xcstrings importmap mcmeta avpr jwk jwks ";
constexpr std::string_view kMoreXml =
    " props targets proj projitems shproj sqlproj wixproj wxs wxi slnx pubxml runsettings ruleset trx axaml "
    "appxmanifest"
    " vsixmanifest storyboard xib entitlements xcscheme xcworkspacedata stringsdict iml fxml jrxml bpmn qrc glade tcx"
    " musicxml drawio rng xmp ";
constexpr std::string_view kAmbiguous = " config conf cfg settings manifest lock map ui filters backup ";

// Takes the last extension off the path, and gives it in lower case with a space on each side.
std::string take_extension(std::string_view& path) {
  const std::size_t dot = path.find_last_of("./ ");
  if (dot == std::string_view::npos || path[dot] != '.') return "/";
  std::string extension = " ";
  for (const char c : path.substr(dot + 1)) extension += text::to_lower(c);
  path = path.substr(0, dot);
  return extension + " ";
}

bool is_in(std::string_view list, const std::string& extension) {
  return list.find(extension) != std::string_view::npos;
}

// Looks through the endings of compression and rotation: a.json.2.gz, a.json.2024-05-01, a.json-20240501.
std::string content_extension(std::string_view path) {
  for (;;) {
    std::string extension = take_extension(path);
    const std::size_t stamp = extension.find_last_not_of("0123456789-_ ") + 1;
    if (stamp == 0 || is_in(kFirstCompressed, extension) || is_in(kMoreCompressed, extension)) continue;
    const std::size_t dash = extension.find_first_of("-_", stamp);
    return dash == std::string::npos ? extension : extension.substr(0, dash) + " ";
  }
}

Format format_of_extension(const std::string& extension) {
  if (is_in(kFirstJson, extension) || is_in(kMoreJson, extension)) return Format::json;
  if (is_in(kFirstXml, extension) || is_in(kMoreXml, extension)) return Format::xml;
  if (is_in(kJsonLines, extension)) return Format::json_lines;
  return extension == " json5 " ? Format::json5 : Format::automatic;
}

}  // namespace

Format format_by_extension(std::string_view path) { return format_of_extension(content_extension(path)); }

engine::Trust engine::trust_by_name(std::string_view path) {
  const std::string extension = content_extension(path);
  if (format_of_extension(extension) != Format::automatic) return Trust::whole;
  if (extension == " log ") return Trust::as_log;
  return is_in(kAmbiguous, extension) ? Trust::by_content : Trust::none;
}

bool engine::is_name_of_format_1(std::string_view path) {
  std::string extension = take_extension(path);
  if (is_in(kFirstCompressed, extension)) extension = take_extension(path);
  return is_in(kFirstJson, extension) || is_in(kFirstXml, extension) || is_in(kJsonLines, extension);
}

}  // namespace barq
