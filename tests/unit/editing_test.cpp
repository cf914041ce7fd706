// Edits on random documents in random layouts, against a naive edit of the tree.
#include <doctest/doctest.h>

#include <sstream>

#include "engine/io/transcoding.hpp"
#include "support/generate.hpp"
#include "support/harness.hpp"
#include "support/reference_edits.hpp"
#include "support/reference_rows.hpp"

namespace {

std::string edited_text(const barq::Query& query, std::string_view text, const harness::Cutting& cutting = {},
                        barq::SearchOptions options = {.threads = 1}) {
  if (options.report == barq::Report::matches) options.report = barq::Report::edited_input;
  const harness::Outcome outcome = harness::search(query, text, options, cutting);
  REQUIRE(outcome.listing() == "");
  return outcome.output;
}

// Numbers keep their spelling, and texts that come together may have space between them. Neither is compared.
std::string meaning_of(const std::string& text) {
  if (text.find_first_not_of(" \r\n") == std::string::npos) return {};
  const harness::Outcome outcome = harness::search(barq::Query::compile("."), text, {.details = {.place = false}});
  REQUIRE(outcome.errors.empty());
  std::string all;
  for (const harness::Match& record : outcome.matches) all += record.node + "\n";
  for (const std::string_view part : {"0e-1", ".0", "e0", "&#10;", " "}) {
    for (std::size_t at = 0; (at = all.find(part, at)) != std::string::npos;) all.erase(at, part.size());
  }
  return all;
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  for (std::size_t at = 0; at < text.size(); at += lines.back().size())
    lines.push_back(text.substr(at, std::min(text.find('\n', at), text.size() - 1) + 1 - at));
  return lines;
}

std::string patched(const std::string& text, const std::string& diff) {
  const std::vector<std::string> old = lines_of(text);
  std::vector<std::string> changes;
  for (const std::string& line : lines_of(diff)) line[0] == '\\' ? changes.back().pop_back() : changes.push_back(line);
  std::string out;
  std::size_t next = 0;
  for (std::size_t at = 2; at < changes.size();) {
    std::size_t starts[2] = {};
    std::size_t sizes[2] = {};
    char sign = 0;
    std::istringstream(changes[at++].substr(4)) >> starts[0] >> sign >> sizes[0] >> sign >> starts[1] >> sign >>
        sizes[1];
    while (next + (sizes[0] > 0 ? 1 : 0) < starts[0]) out += old[next++];
    REQUIRE(lines_of(out).size() + (sizes[1] > 0 ? 1 : 0) == starts[1]);
    for (; sizes[0] + sizes[1] > 0; ++at) {
      if (changes[at][0] != '+') REQUIRE(old[next++] == changes[at].substr(1));
      if (changes[at][0] != '-') out += changes[at].substr(1);
      sizes[0] -= changes[at][0] != '+' ? 1U : 0U;
      sizes[1] -= changes[at][0] != '-' ? 1U : 0U;
    }
  }
  while (next < old.size()) out += old[next++];
  return out;
}

// The text without what is replaced or removed, and without what the layout may take along.
class KeptBytes {
 public:
  KeptBytes(const std::string& text, const model::Value& document, const model::NaiveEditor& editor)
      : text_(text), tree_(harness::first_tree(text)), positions_(document), editor_(editor) {
    blank_lost(document);
    std::erase_if(text_, [](char c) { return std::string_view(" \r\n,/").find(c) != std::string_view::npos; });
  }

  bool are_in_order_in(std::string_view output) const {
    std::size_t found = 0;
    for (const char c : output) found += found < text_.size() && text_[found] == c ? 1U : 0U;
    return found == text_.size();
  }

 private:
  void blank(std::size_t begin, std::size_t end) { text_.replace(begin, end - begin, end - begin, ' '); }

  void blank_lost(const model::Value& node) {
    auto [begin, end] = tree_.range(static_cast<barq::engine::Node>(positions_.of(node)));
    if (editor_.is_lost(node.kind == model::Value::member ? node.items[0] : node)) {
      if (begin >= 9 && text_.substr(begin - 9, 9) == "<![CDATA[") begin -= 9;
      return blank(positions_.of(node) == 0 ? 0 : begin, text_.substr(end, 3) == "]]>" ? end + 3 : end);
    }
    if (editor_.is_renamed(node))
      blank(begin + 1, text_.find_first_of(node.kind == model::Value::element ? " \n/>" : "\"=", begin + 1));
    if (editor_.is_renamed(node) && node.kind == model::Value::member) blank(begin, begin + 1);
    if (editor_.is_renamed(node) && node.kind == model::Value::element && text_[end - 2] != '/')
      blank(text_.rfind("</", end - 2), end);
    for (const model::Value& member : node.members) blank_lost(member);
    for (const model::Value& item : node.items) blank_lost(item);
  }

  std::string text_;
  barq::engine::Tree tree_;
  model::Positions positions_;
  const model::NaiveEditor& editor_;
};

std::vector<model::Value> documents_to_edit(model::Random& random) {
  const bool is_xml = random.one_in(2);
  std::vector<model::Value> documents;
  for (std::size_t left = random.one_in(2) ? 1 : 3; left > 0; --left)
    documents.push_back(model::random_document(random, is_xml, 3));
  return documents;
}

}  // namespace

TEST_SUITE("editing") {
  TEST_CASE("the output is the naive edit of the tree, wherever the cuts fall") {
    std::size_t changed = 0;
    for (unsigned seed = 0; seed < harness::rounds(3000); ++seed) {
      model::Random random(seed);
      std::vector documents = documents_to_edit(random);
      const std::string text = model::write_records(documents, random.one_in(4) ? nullptr : &random);
      const model::NaiveEditor naive(random, documents, 1 + random.below(4));
      INFO("seed ", seed, ": ", naive.rules(), " on ", text);
      const barq::Query query = barq::Query::compile_rules(naive.rules());
      const std::string output = edited_text(query, text);
      INFO("gives ", output);
      std::vector expected = naive.edited();
      REQUIRE(meaning_of(output) == meaning_of(model::write_records(expected, nullptr)));
      if (documents.size() == 1) REQUIRE(KeptBytes(text, documents[0], naive).are_in_order_in(output));
      REQUIRE(patched(text, edited_text(query, text, {}, {.report = barq::Report::edit_diffs})) == output);
      const std::size_t step = seed % 50 == 0 ? 1 : 1 + text.size() / 4;
      for (std::size_t piece = 1 + random.below(std::min<std::size_t>(step, 9)); piece < text.size(); piece += step) {
        const harness::Cutting cutting{
            {piece, random.below(2 * piece)}, random.one_in(2) ? 1 + random.below(30) : text.size(), random.below(999)};
        INFO("in pieces of ", piece, "/", cutting.sizes.whole_value, " fed by ", cutting.chunk);
        REQUIRE(edited_text(query, text, cutting,
                            {.threads = random.one_in(20) ? 3U : 1U, .validate = random.one_in(2)}) == output);
      }
      changed += output != text ? 1U : 0U;
    }
    CHECK(changed > harness::rounds(3000) / 2);
  }

  TEST_CASE("a replacement changes just the bytes of the value, and no match changes none") {
    const barq::Query nothing = barq::Query::compile("**\"nowhere\" => 1");
    const barq::Query numbers = barq::Query::compile("number => 7");
    for (unsigned seed = 0; seed < harness::rounds(1000); ++seed) {
      model::Random random(seed);
      std::vector documents = documents_to_edit(random);
      const std::string text = model::write_records(documents, &random);
      const harness::Cutting cutting{{1 + random.below(40), random.below(40)}, 1 + random.below(99)};
      INFO(text);
      REQUIRE(edited_text(nothing, text, cutting) == text);
      if (documents.size() > 1 || documents[0].kind == model::Value::element) continue;
      const barq::engine::Tree tree = harness::first_tree(text);
      std::string expected = text;
      for (barq::engine::Node node = tree.length(); node-- > 0;) {
        if (tree.kind(node) == barq::engine::Kind::number)
          expected.replace(tree.offset(node), tree.range(node).end - tree.offset(node), "7");
      }
      REQUIRE(edited_text(numbers, text, cutting) == expected);
    }
  }

  TEST_CASE("other encodings get the same edit") {
    for (unsigned seed = 0; seed < harness::rounds(600); ++seed) {
      model::Random random(seed);
      std::vector documents = documents_to_edit(random);
      std::string text = model::write_records(documents, &random);
      const model::NaiveEditor naive(random, documents, 1 + random.below(3));
      const std::string encoding = random.pick({"UTF-16LE", "UTF-32BE", "ISO-8859-1", "ISO-2022-JP-2", "GB18030"});
      INFO("seed ", seed, " in ", encoding, ": ", naive.rules(), " on ", text);
      const barq::Query query = barq::Query::compile_rules(naive.rules());
      const harness::Cutting cutting{{1 + random.below(40), random.below(40)}, 1 + random.below(99)};
      const std::string output = edited_text(query, barq::engine::from_utf8(text, encoding), cutting,
                                             {.read = {.encoding = encoding}, .threads = 1});
      REQUIRE(barq::engine::Converter("UTF-8", encoding).convert_all(output) == edited_text(query, text));
    }
  }

  TEST_CASE("a buffer is edited in one call") {
    CHECK(barq::edit(barq::Query::compile(".a", {.replace = "[., 2]"}), R"({"a": 1.0})") == R"({"a": [1.0, 2]})");
    CHECK(barq::edit(barq::Query::compile("null", {.remove = true}), "[1, null]") == "[1]");
    CHECK(barq::Query::compile("{a: $x => 1, -b: _}").variables() == std::vector<std::string>{"x"});
    CHECK_THROWS_AS(barq::edit(barq::Query::compile("1"), "1"), barq::OptionError);
    CHECK_THROWS_AS(barq::edit(barq::Query::compile("1 => 2"), "[1"), barq::InputError);
    CHECK_THROWS_AS(harness::search(barq::Query::compile("1 => 2"), "1"), barq::OptionError);
  }
}
