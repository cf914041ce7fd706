#include "engine/formats/xml/xml_tokens.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/xml_names.hpp"
#include "query/hints/wording.hpp"
#include "query/rewrite/change_maker.hpp"
#include "query/rewrite/xml_spelling.hpp"

namespace barq::query {
namespace {

using engine::Declarations;
using engine::Kind;
using engine::Node;

class XmlChangeMaker final : public ChangeMaker {
 public:
  using ChangeMaker::ChangeMaker;

  void start(const SourceTree& source) override {
    ChangeMaker::start(source);
    scopes_.start(source);
  }

  bool append_spelling(std::string& out, const engine::Value& value, Setting setting,
                       const Declarations& declared) override {
    if (!value.is_view_of(tree())) return false;
    if (value.kind() == Kind::element && setting == Setting::content) {
      Declarations scope = new_declarations_;
      for (const auto& [prefix, uri] : declared) scope[prefix] = spelt_uri(uri);
      scope.merge(Declarations(scopes_.around(destination_)));
      const std::string markup = moved_element(*source_, scopes_, value.node(), scope);
      out += source_->range(value.node()).is_empty() ? markup : engine::verbatim(markup);
      return true;
    }
    const bool to_attribute = setting == Setting::attribute;
    if (value.kind() != Kind::string || engine::is_name(value.subject())) return false;
    std::optional<std::string> spelt = moved_text(*source_, value.node(), to_attribute);
    if (spelt && to_attribute) escape_quotes(*spelt, quote_);
    if (spelt) out += to_attribute ? *spelt : engine::verbatim(*spelt);
    return spelt.has_value();
  }

  bool declares(std::string_view prefix) override {
    return new_declarations_.contains(prefix) || scopes_.around(destination_).contains(prefix);
  }

  std::string warning_for_repeated(const std::string& name) const override {
    throw engine::ValueError{engine::attribute_twice(name)};
  }

 private:
  Change::Target target_of_content() const {
    return source_->dialect.keep_space ? Change::Target::plain : Change::Target::child;
  }
  const Declarations& given_namespaces() const { return request_->finding.route.rule->options.namespaces; }

  Change locate(Node value) override {
    const TextRange range = source_->range(value);
    if (has_key(value)) {
      const std::uint64_t name = source_->range(value - 1).begin;
      const std::uint64_t space = range.is_empty() ? name : text().skip_back(engine::kWhiteSpace, name, 0);
      return {.target = Change::Target::plain,
              .site = {Kind::key, space, space, range.end},
              .value = range.begin,
              .range = {range.begin + 1, range.end - 1}};
    }
    Change change{.target = is_record(value) ? Change::Target::record : target_of_content(),
                  .site = with_whole_cdata(text(), source_->site(value))};
    change.value = change.site.begin;
    change.range = {change.site.begin, change.site.end};
    if (is_record(value)) change.site.begin = text().skip(engine::kWhiteSpace, source_->unit_begin);
    return change;
  }

  // Gives the markup that is to stand where the destination does.
  std::string new_content(Node destination) {
    destination_ = destination;
    quote_ = '"';
    new_declarations_.clear();
    for (const std::string& prefix : request_->operation.output->free_prefixes) {
      if (const auto uri = missing_declaration(prefix, destination)) new_declarations_[prefix] = *uri;
    }
    std::string markup = written(root(), Setting::content);
    if (markup.starts_with('<')) add_declarations(markup, new_declarations_);
    return encodable_markup(markup, character_set_);
  }

  std::string new_attribute_value(const TemplatePart& part, char quote) {
    quote_ = quote;
    std::string value = written(part, Setting::attribute);
    escape_quotes(value, quote);
    return encodable_markup(value, character_set_);
  }

  // The URI that a prefix has to be declared with, if it does not stand for the right one there.
  std::optional<std::string> missing_declaration(const std::string& prefix, Node destination) {
    const Declarations& scope = scopes_.around(destination);
    const auto given = given_namespaces().find(prefix);
    const auto declared = scope.find(prefix);
    if (given == given_namespaces().end()) {
      if (declared == scope.end() && prefix != "xml")
        throw engine::ValueError{"the prefix " + prefix + " is not declared here; give it with --ns"};
      return std::nullopt;
    }
    const std::string uri = spelt_uri(given->second);
    return declared != scope.end() && declared->second == uri ? std::nullopt : std::optional(uri);
  }

  void replace(Node value) override {
    Change change = change_to(value, Change::Action::replace);
    change.text =
        has_key(value) ? engine::verbatim(new_attribute_value(root(), text().at(change.value))) : new_content(value);
    if (is_record(value) && !engine::starts_with_element(change.text))
      throw engine::ValueError{"only an element can replace the root"};
    if (!has_key(value) && tree().kind(value) == Kind::string) keep_cdata(source_->range(value), change);
    add(std::move(change));
  }

  // New text stays in the one CDATA section that had the old, if it can.
  void keep_cdata(TextRange old, Change& change) {
    const bool is_one_section =
        text().has_at(change.value, engine::kCdataBegin) && old.begin > change.value &&
        text().find(engine::kCdataEnd, change.value) + engine::kCdataEnd.size() == change.site.end;
    if (!is_one_section || change.text.empty() || change.text.find('<') != std::string::npos) return;
    std::string plain;
    engine::append_text(plain, value_of(root()));
    if (plain.find(engine::kCdataEnd) != std::string::npos || plain.find('\r') != std::string::npos ||
        character_set_.find_lacking(plain) != std::string::npos)
      return;
    change.range = old;
    change.text = engine::verbatim(plain);
  }

  // Gives a new name for an element or its attribute. A prefix that --ns gives is declared on the element if need be.
  std::string new_name(const TemplatePart& part, Node element) {
    std::string name = written_name(part);
    const std::size_t colon = name.find(':');
    const std::string prefix = name.substr(0, colon);
    if (!text::is_plain_xml_name(prefix) || !text::is_plain_xml_name(std::string_view(name).substr(colon + 1)) ||
        prefix == "xmlns")
      throw engine::ValueError{text::quoted_text(name) + " cannot be an XML name"};
    require_encodable_name(name, character_set_);
    const auto uri = colon == std::string::npos ? std::nullopt : missing_declaration(prefix, element + 1);
    if (uri && scopes_.inside(element).contains(prefix))
      throw engine::ValueError{"the prefix " + prefix + " stands for another namespace here than --ns gives"};
    if (uri) add_attribute(element, "xmlns:" + prefix, "\"" + encodable_markup(*uri, character_set_) + "\"");
    return name;
  }

  // Gives the attribute's key, or kNoNode.
  Node find_attribute(Node element, std::string_view name, bool by_new_names) {
    const std::size_t colon = name.find(':');
    const Declarations& scope = scopes_.inside(element);
    const auto uri = colon == std::string_view::npos ? scope.end() : scope.find(name.substr(0, colon));
    for (Node key = element + 1; tree().kind(key) == Kind::key; key = tree().after(key)) {
      const std::string old = engine::written_name(tree(), key);
      const std::string own = by_new_names ? name_after(key) : old;
      const bool has_same_uri = uri != scope.end() && tree().name_space(key) != nullptr &&
                                spelt_uri(tree().name_space(key)->uri) == uri->second;
      const bool is_same = own == name || (own == old && has_same_uri && tree().text(key) == name.substr(colon + 1));
      if (is_same && !source_->range(key).is_empty()) return key;
    }
    return engine::kNoNode;
  }

  // A new name without a prefix keeps the old one's.
  void rename(Node node) override {
    const bool is_attribute = tree().kind(node) == Kind::key;
    const Node element = is_attribute ? parent_of_key(node) : node;
    Change change = change_to(is_attribute ? node + 1 : node, Change::Action::rename);
    const std::string old = engine::written_name(tree(), node);
    change.text = new_name(root(), element);
    if (change.text.find(':') == std::string::npos)
      change.text.insert(0, old, 0, old.size() - tree().text(node).size());
    const TextRange range = source_->range(node);
    change.range.begin = range.begin + (is_attribute ? 0 : 1);
    change.range.end = change.range.begin + old.size();
    if (is_attribute) {
      change.container = source_->range(element).begin;
      change.identity = change.text;
      const Node rival = find_attribute(element, change.text, false);
      if (rival != node && rival != engine::kNoNode) change.rival = locate(rival + 1).site.begin;
    } else if (!start_tag_at(text(), range.begin).is_empty) {
      change.end_tag_name = start_of_end_tag(node) + 2;
    }
    add(std::move(change));
  }

  std::uint64_t start_of_end_tag(Node element) const {
    return text().skip_back(engine::kWhiteSpace, source_->range(element).end - 1, 0) -
           engine::written_name(tree(), element).size() - 2;
  }

  void set(Node element) override {
    if (value_of(root().parts[1]).is_absent()) return;
    const std::uint64_t begin = change_to(element, Change::Action::add_attribute).value;
    const std::string name = new_name(root().parts[0], element);
    if (const Node key = find_attribute(element, name, true); key != engine::kNoNode) {
      Change change = change_to(key + 1, Change::Action::replace);
      change.text = engine::verbatim(new_attribute_value(root().parts[1], text().at(change.value)));
      return request_->changes.add_instead_of_removal(std::move(change));
    }
    const engine::StartTag tag = start_tag_at(text(), begin);
    const char quote = tag.attributes.empty() ? '"' : text().at(tag.attributes.back().value.end);
    add_attribute(element, name, quote + new_attribute_value(root().parts[1], quote) + quote);
  }

  void add_attribute(Node element, const std::string& name, const std::string& quoted) {
    Change change = change_to(element, Change::Action::add_attribute);
    const engine::StartTag tag = start_tag_at(text(), change.value);
    change.range = {tag.attributes_end, tag.attributes_end};
    change.container = change.value;
    change.identity = name;
    change.text =
        tag.attributes.empty() ? " " : text().copy({tag.attributes.back().space, tag.attributes.back().name.begin});
    change.text.append(name).append("=").append(quoted);
    add(std::move(change));
  }

  void insert_next_to(Node item, Change::Action side) override { add_content(change_to(item, side), item); }

  void insert_at_end(Node element, bool is_first) override {
    Change change = change_to(element, Change::Action::fill);
    const engine::StartTag tag = start_tag_at(text(), change.value);
    const std::optional<Site> last = source_->last_child(element);
    if (!last) {
      change.range =
          tag.is_empty ? TextRange{tag.attributes_end, tag.end} : TextRange{tag.end, start_of_end_tag(element)};
    } else if (is_first) {
      change = {.action = Change::Action::insert_before, .target = target_of_content(), .site = first_content(tag.end)};
    } else if (last->begin < last->end) {
      change = {.action = Change::Action::insert_after,
                .target = target_of_content(),
                .site = with_whole_cdata(text(), *last)};
    } else {
      change.range = {start_of_end_tag(element), start_of_end_tag(element)};
    }
    add_content(std::move(change), element + 1);
  }

  // A skeleton may lack the first child, so that is found in the text.
  Site first_content(std::uint64_t content) const {
    std::uint64_t first = content;
    while (!source_->dialect.keep_space && skip_xml_aside(text(), text().skip(engine::kWhiteSpace, first)) > first)
      first = skip_xml_aside(text(), text().skip(engine::kWhiteSpace, first));
    return {text().at(first) == '<' && !text().has_at(first, engine::kCdataBegin) ? Kind::element : Kind::string,
            content, first, first};
  }

  void add_content(Change change, Node destination) {
    if (std::string content = new_content(destination); !content.empty())
      add_item(std::move(change), std::move(content));
  }

  // XPath sees a text with its white space, up to the next comment or tag.
  std::uint64_t end_of_text(std::uint64_t offset) const {
    for (;; offset = text().find(engine::kCdataEnd, offset) + engine::kCdataEnd.size()) {
      const std::uint64_t begin = std::exchange(offset, text().find("<", offset));
      if (engine::has_entity_reference(text().copy({begin, offset})))
        throw engine::ValueError{"what XPath selects here has an entity in it or comes from one, and cannot be edited"};
      if (!text().has_at(offset, engine::kCdataBegin)) return offset;
    }
  }

  void edit_aside(std::uint64_t offset) override {
    const bool removes = request_->operation.action == Operation::Action::remove;
    const bool is_text = skip_xml_aside(text(), offset) == offset;
    const std::uint64_t end = is_text ? end_of_text(offset) : skip_xml_aside(text(), offset);
    Change change{removes ? Change::Action::remove : Change::Action::replace,
                  is_text ? Change::Target::plain : target_of_content(),
                  {Kind::bar, offset, offset, end},
                  offset,
                  {offset, end}};
    if (!removes && request_->place == engine::kNoNode)
      throw engine::ValueError{"nothing can replace what stands outside the root"};
    if (!removes) change.text = new_content(request_->place + 1);
    add(std::move(change));
  }

  XmlScopes scopes_;

  // These members describe the text that is being written.
  Node destination_ = 0;
  Declarations new_declarations_;  // Its outermost element must declare these.
  char quote_ = '"';
};

}  // namespace

std::unique_ptr<ChangeMaker> make_xml_change_maker(std::string encoding) {
  return std::make_unique<XmlChangeMaker>(std::move(encoding));
}

}  // namespace barq::query
