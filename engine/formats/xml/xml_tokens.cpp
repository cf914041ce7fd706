#include "engine/formats/xml/xml_tokens.hpp"

#include "engine/formats/change.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/utf8.hpp"
#include "engine/text/xml_names.hpp"

namespace barq::engine {

StartTag start_tag_at(TextView& text, std::uint64_t offset) {
  const auto name_from = [&](std::uint64_t begin) {
    std::uint64_t end = begin;
    while (!text::is_one_of(text.at(end), " \t\r\n=/>")) ++end;
    return TextRange{begin, end};
  };
  StartTag tag{name_from(offset + 1)};
  tag.attributes_end = tag.name.end;
  while (!text::is_one_of(text.at(offset = text.skip(kWhiteSpace, tag.attributes_end)), "/>")) {
    const TextRange name = name_from(offset);
    const std::uint64_t value = text.skip(" \t\r\n=", name.end) + 1;
    tag.attributes.push_back(
        {tag.attributes_end, name, {value, text.find(text.at(value - 1) == '"' ? "\"" : "'", value)}});
    tag.attributes_end = tag.attributes.back().value.end + 1;
  }
  tag.is_empty = text.at(offset) == '/';
  tag.end = offset + (tag.is_empty ? 2 : 1);
  return tag;
}

std::uint64_t skip_xml_aside(TextView& text, std::uint64_t offset) {
  if (text.has_at(offset, "<!--")) return text.find("-->", offset + 4) + 3;
  return text.has_at(offset, "<?") ? text.find("?>", offset + 2) + 2 : offset;
}

Site with_whole_cdata(TextView& text, Site site) {
  if (site.kind != Kind::string || site.begin == site.end) return site;
  for (std::uint64_t at = site.gap_begin; (at = text.find("<", at)) < site.end;) {
    if (!text.has_at(at, kCdataBegin)) {
      at = std::max(skip_xml_aside(text, at), at + 1);
      continue;
    }
    const std::uint64_t end = text.find(kCdataEnd, at + kCdataBegin.size()) + kCdataEnd.size();
    if (at < site.begin && site.begin < end) site.begin = at;
    site.end = std::max(site.end, end);
    at = end;
  }
  return site;
}

bool starts_with_element(std::string_view markup) {
  if (markup.starts_with(kVerbatimBegin)) markup.remove_prefix(1);
  return markup.starts_with('<') && !markup.starts_with("<!") && !markup.starts_with("<?");
}

bool has_entity_reference(std::string_view spelt) {
  for (std::size_t at = 0; (at = spelt.find('&', at)) != std::string_view::npos; ++at) {
    const char* reference = spelt.data() + at;
    if (text::read_xml_reference(reference, spelt.data() + spelt.size()) == text::kNoCodePoint) return true;
  }
  return false;
}

}  // namespace barq::engine
