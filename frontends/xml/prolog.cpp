#include "frontends/xml/prolog.hpp"

#include <expat.h>

#include <algorithm>
#include <exception>
#include <set>

#include "frontends/input/reader.hpp"

namespace barq::front {
namespace {

using Parser = std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)>;

bool parse(XML_Parser parser, std::string_view text, bool is_last) {
  return text.size() < (std::size_t{1} << 30) &&
         XML_Parse(parser, text.data(), static_cast<int>(text.size()), is_last ? 1 : 0) == XML_STATUS_OK;
}

class PrologReader {
 public:
  explicit PrologReader(const std::optional<std::string>& external) : external_(external) {
    if (!parser_) throw std::bad_alloc();
    XML_Parser parser = parser_.get();
    XML_SetUserData(parser, this);
    XML_SetParamEntityParsing(parser, XML_PARAM_ENTITY_PARSING_ALWAYS);
    XML_UseForeignDTD(parser, external ? XML_TRUE : XML_FALSE);
    XML_SetXmlDeclHandler(parser, call<&PrologReader::on_declaration>);
    XML_SetStartDoctypeDeclHandler(parser, call<&PrologReader::on_doctype>);
    XML_SetEntityDeclHandler(parser, call<&PrologReader::on_entity>);
    XML_SetAttlistDeclHandler(parser, call<&PrologReader::on_attribute>);
    XML_SetSkippedEntityHandler(parser, call<&PrologReader::on_skipped>);
    XML_SetExternalEntityRefHandler(parser, on_external);
  }

  Dtd read(std::string_view prolog) {
    // The root that expat wants is a dummy.
    if (parse(parser_.get(), prolog, false) && parse(parser_.get(), "<_/>", true)) {
      dtd_.is_incomplete = dtd_.is_incomplete && !is_standalone_;
      return std::move(dtd_);
    }
    if (exception_) std::rethrow_exception(exception_);
    const auto offset = static_cast<std::size_t>(std::max<XML_Index>(XML_GetCurrentByteIndex(parser_.get()), 0));
    if (failure_.empty()) failure_ = std::string("in the prolog: ") + XML_ErrorString(XML_GetErrorCode(parser_.get()));
    throw Fault{std::min(offset, prolog.size()), failure_};
  }

 private:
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

  void on_declaration(const char* /*version*/, const char* /*encoding*/, int standalone) {
    is_standalone_ = is_standalone_ || standalone == 1;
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
      entity.size = static_cast<std::size_t>(size);
      entity.padded_text.assign(value, entity.size).append(engine::kPadding, '\0');
    }
    dtd_.entities.emplace(name, std::move(entity));
  }

  // The first declaration of an attribute is the one that counts.
  void on_attribute(const char* element, const char* name, const char* type, const char* fallback, int /*required*/) {
    const bool is_tokenised = std::string_view(type) != "CDATA";
    if (!declared_attributes_.emplace(element, name).second || (!is_tokenised && fallback == nullptr)) return;
    dtd_.attributes[element].push_back({name, is_tokenised, {}});
    if (fallback != nullptr) dtd_.attributes[element].back().fallback = fallback;
  }

  void on_skipped(const char* /*name*/, int /*is_parameter*/) { dtd_.is_incomplete = true; }

  static int on_external(XML_Parser parser, const char* /*context*/, const char* /*base*/, const char* system_id,
                         const char* /*public_id*/) {
    auto* self = static_cast<PrologReader*>(XML_GetUserData(parser));
    call<&PrologReader::read_external>(self, system_id);
    return self->failure_.empty() && !self->exception_ ? XML_STATUS_OK : XML_STATUS_ERROR;
  }

  void read_external(const char* system_id) {
    if (!external_ || current_ != parser_.get() || (system_id != nullptr && system_id_ != system_id)) {
      dtd_.is_incomplete = true;
      return;
    }
    const Parser inner(XML_ExternalEntityParserCreate(current_, nullptr, nullptr), XML_ParserFree);
    if (!inner) throw std::bad_alloc();
    current_ = inner.get();
    const bool is_read = parse(current_, *external_, true);
    current_ = parser_.get();
    if (is_read || !failure_.empty()) return;
    failure_ = "in the DTD file, line " + std::to_string(XML_GetCurrentLineNumber(inner.get())) + ": " +
               XML_ErrorString(XML_GetErrorCode(inner.get()));
  }

  const std::optional<std::string>& external_;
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

std::shared_ptr<const Dtd> read_prolog(std::string_view prolog, const std::optional<std::string>& external) {
  return std::make_shared<const Dtd>(PrologReader(external).read(prolog));
}

}  // namespace barq::front
