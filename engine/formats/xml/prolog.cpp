#include "engine/formats/xml/prolog.hpp"

#define XML_DTD  // Declares the settings of the limit on expansion.
#include <expat.h>

#include <algorithm>
#include <exception>
#include <set>

#include "engine/formats/reader.hpp"
#include "engine/formats/xml/expat_disguise.hpp"
#include "engine/formats/xml/markup.hpp"
#include "engine/io/encoding.hpp"
#include "engine/io/transcoding.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/xml_names.hpp"

namespace barq::engine {
namespace {

using Parser = std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)>;

bool parse(XML_Parser parser, std::string_view text, bool is_last) {
  return text.size() < (std::size_t{1} << 30) &&
         XML_Parse(parser, text.data(), static_cast<int>(text.size()), is_last ? 1 : 0) == XML_STATUS_OK;
}

// A DTD file may be in any encoding that a document may.
std::string decoded(const std::string& bytes) {
  const Encoding encoding = *detect_encoding(bytes, true, {});
  std::string_view rest = std::string_view(bytes).substr(encoding.mark_size);
  if (encoding.name.empty()) return std::string(rest);
  try {
    Decoder decoder(encoding.name);
    std::string text;
    char chunk[4096];
    for (std::size_t left = 0; rest.size() != left;) {
      left = rest.size();
      text.append(chunk, decoder.decode(rest, chunk, sizeof chunk));
    }
    return text.append(chunk, decoder.flush(chunk, sizeof chunk));
  } catch (const ReadError& error) {
    throw Fault{0, std::string("in the DTD file: ") + error.what()};
  }
}

// Whether a parameter entity is referred to between the declarations.
bool refers_to_parameter(std::string_view prolog) {
  const char* const end = prolog.data() + prolog.size();
  for (const char* at = prolog.data(); at != nullptr && at < end;) {
    const std::string_view rest(at, end);
    if (*at == '%' && text::skip_xml_name(at + 1, end) != at + 1) return true;
    if (rest.starts_with("<!--") || rest.starts_with("<?")) {
      at = skip_other_markup(at, end);
    } else if (*at == '"' || *at == '\'') {
      at += std::min(rest.find(*at, 1), rest.size() - 1) + 1;
    } else {
      ++at;
    }
  }
  return false;
}

// Where each general entity is declared: its offset in the prolog, or past that, in the external DTD.
using DeclarationPlaces = std::map<std::string, std::size_t, std::less<>>;

class PrologReader {
 public:
  // A reference stays as it is written unless `places` has its entity before it. Without `places`, expat sees them all.
  PrologReader(std::string_view prolog, const Dialect& dialect, const DeclarationPlaces* places)
      : prolog_(prolog), dialect_(dialect), known_places_(places) {
    if (!parser_) throw std::bad_alloc();
    XML_Parser parser = parser_.get();
    XML_SetUserData(parser, this);
    XML_SetParamEntityParsing(parser, XML_PARAM_ENTITY_PARSING_ALWAYS);
    XML_UseForeignDTD(parser, dialect.dtd ? XML_TRUE : XML_FALSE);
    XML_SetXmlDeclHandler(parser, call<&PrologReader::on_declaration>);
    XML_SetStartDoctypeDeclHandler(parser, call<&PrologReader::on_doctype>);
    XML_SetEntityDeclHandler(parser, call<&PrologReader::on_entity>);
    XML_SetAttlistDeclHandler(parser, call<&PrologReader::on_attribute>);
    XML_SetSkippedEntityHandler(parser, call<&PrologReader::on_skipped>);
    XML_SetExternalEntityRefHandler(parser, on_external);
    // expat takes all of an external DTD for an expansion.
    if (dialect.dtd)
      XML_SetBillionLaughsAttackProtectionActivationThreshold(parser, most_expansion_of(dialect.dtd->size()));
  }

  Dtd read() {
    if (!dialect_.is_format_1) disguises_[0].emplace(disguise(prolog_, 0));
    // The root that expat wants is a dummy.
    if (parse(parser_.get(), disguises_[0] ? disguises_[0]->text() : prolog_, false) &&
        parse(parser_.get(), "<_/>", true)) {
      // XML lets a reference to any parameter entity excuse an undeclared general one.
      if (!dialect_.is_format_1 && refers_to_parameter(prolog_)) dtd_.is_incomplete = true;
      dtd_.is_incomplete = dtd_.is_incomplete && !is_standalone_;
      return std::move(dtd_);
    }
    if (exception_) std::rethrow_exception(exception_);
    if (failure_.empty()) failure_ = std::string("in the prolog: ") + XML_ErrorString(XML_GetErrorCode(parser_.get()));
    throw Fault{std::min(present_offset(), prolog_.size()), failure_};
  }

  const DeclarationPlaces& places() const { return places_; }

 private:
  ExpatDisguise disguise(std::string_view text, std::size_t start) const {
    return {text, dialect_.repairs(), [&](std::string_view name, std::size_t offset, bool is_in_attribute_list) {
              if (known_places_ == nullptr) return false;
              const auto place = known_places_->find(name);
              return place == known_places_->end() || (is_in_attribute_list && place->second > start + offset);
            }};
  }

  std::string revealed(std::string_view text) const {
    return dialect_.is_format_1 ? std::string(text) : ExpatDisguise::reveal(text);
  }

  std::size_t present_offset() const {
    const bool is_external = current_ != parser_.get();
    const auto offset = static_cast<std::size_t>(std::max<XML_Index>(XML_GetCurrentByteIndex(current_), 0));
    const auto& own = disguises_[is_external ? 1 : 0];
    return (is_external ? prolog_.size() : 0) + (own ? own->original_offset(offset) : offset);
  }

  // No exception may pass through expat.
  template <auto kMethod, class... Args>
  static void call(void* data, Args... args) {
    auto* self = static_cast<PrologReader*>(data);
    try {
      (self->*kMethod)(args...);
    } catch (...) {
      self->exception_ = std::current_exception();
      XML_StopParser(self->current_, XML_FALSE);
    }
  }

  void on_declaration(const char* version, const char* /*encoding*/, int standalone) {
    if (version != nullptr && current_ == parser_.get() && !dialect_.is_format_1) check_version(version);
    is_standalone_ = is_standalone_ || standalone == 1;
  }

  void check_version(std::string_view version) {
    dtd_.is_version_1_1 = version == "1.1" && dialect_.repairs();
    const bool is_allowed =
        version.size() > 2 && version.starts_with("1.") && std::ranges::all_of(version.substr(2), text::is_digit);
    if (dialect_.strict && !is_allowed)
      throw Fault{0, "version " + std::string(version) + " is not allowed in strict XML"};
  }

  void on_doctype(const char* /*name*/, const char* system_id, const char* /*public_id*/, int /*has_subset*/) {
    if (system_id != nullptr) system_id_ = system_id;
  }

  void on_entity(const char* name, int is_parameter, const char* value, int size, const char* /*base*/,
                 const char* /*system_id*/, const char* /*public_id*/, const char* notation) {
    if (++declared_entities_ > kMaxEntities) {
      failure_ = "the DTD declares more than 10000 entities";
      XML_StopParser(current_, XML_FALSE);
    }
    if (is_parameter != 0) return;
    using enum Dtd::Entity::Source;
    Dtd::Entity entity{notation != nullptr ? unparsed : value == nullptr ? external : internal, {}, 0};
    if (value != nullptr) {
      entity.padded_text = revealed({value, static_cast<std::size_t>(size)});
      entity.size = entity.padded_text.size();
      entity.padded_text.append(kPadding, '\0');
    }
    dtd_.entities.emplace(revealed(name), std::move(entity));
    places_.emplace(revealed(name), present_offset());
  }

  // The first declaration of an attribute is the one that counts.
  void on_attribute(const char* element, const char* name, const char* type, const char* fallback, int /*required*/) {
    const bool is_tokenised = std::string_view(type) != "CDATA";
    if (!declared_attributes_.emplace(element, name).second || (!is_tokenised && fallback == nullptr)) return;
    Dtd::Attribute& attribute =
        dtd_.attributes[revealed(element)].emplace_back(Dtd::Attribute{revealed(name), is_tokenised, {}});
    if (fallback == nullptr) return;
    attribute.fallback = revealed(fallback);
    attribute.has_unread_entity = known_places_ != nullptr && ExpatDisguise::has_hidden_entity(fallback);
  }

  void on_skipped(const char* /*name*/, int /*is_parameter*/) { dtd_.is_incomplete = true; }

  static int on_external(XML_Parser parser, const char* /*context*/, const char* /*base*/, const char* system_id,
                         const char* /*public_id*/) {
    auto* self = static_cast<PrologReader*>(XML_GetUserData(parser));
    call<&PrologReader::read_external>(self, system_id);
    return self->failure_.empty() && !self->exception_ ? XML_STATUS_OK : XML_STATUS_ERROR;
  }

  void read_external(const char* system_id) {
    if (!dialect_.dtd || current_ != parser_.get() || (system_id != nullptr && system_id_ != system_id)) {
      dtd_.is_incomplete = true;
      return;
    }
    if (!dialect_.is_format_1) disguises_[1].emplace(disguise(decoded(*dialect_.dtd), prolog_.size()));
    const Parser inner(XML_ExternalEntityParserCreate(current_, nullptr, disguises_[1] ? "UTF-8" : nullptr),
                       XML_ParserFree);
    if (!inner) throw std::bad_alloc();
    current_ = inner.get();
    const bool is_read = parse(current_, disguises_[1] ? disguises_[1]->text() : *dialect_.dtd, true);
    current_ = parser_.get();
    if (is_read || !failure_.empty()) return;
    failure_ = "in the DTD file, line " + std::to_string(XML_GetCurrentLineNumber(inner.get())) + ": " +
               XML_ErrorString(XML_GetErrorCode(inner.get()));
  }

  std::string_view prolog_;
  const Dialect& dialect_;
  const DeclarationPlaces* known_places_;
  DeclarationPlaces places_;
  std::optional<ExpatDisguise> disguises_[2];  // The prolog and the external DTD have one disguise each.
  Parser parser_{XML_ParserCreate("UTF-8"), XML_ParserFree};
  XML_Parser current_ = parser_.get();
  Dtd dtd_;
  std::string system_id_;
  bool is_standalone_ = false;
  std::size_t declared_entities_ = 0;
  std::set<std::pair<std::string, std::string>> declared_attributes_;
  std::string failure_;
  std::exception_ptr exception_;
};

}  // namespace

std::shared_ptr<const Dtd> read_prolog(std::string_view prolog, const Dialect& dialect) {
  PrologReader first(prolog, dialect, nullptr);
  Dtd dtd = first.read();
  // expat may have dropped references from default values without a word. Only now is it known which.
  const bool may_have_dropped = !dialect.is_format_1 && !dtd.attributes.empty() && (dtd.is_incomplete || dialect.dtd);
  if (may_have_dropped) dtd = PrologReader(prolog, dialect, &first.places()).read();
  return std::make_shared<const Dtd>(std::move(dtd));
}

}  // namespace barq::engine
