// A DocumentFormat is all that barq knows about one way of writing trees as text. There are two standard formats, JSON
// and XML, and two looser readings of JSON: JSON5, and logs with JSON at the ends of their lines. Each is one constant,
// in json/json_format.cpp or xml/xml_format.cpp, and every piece of text points to its own.
//
// A format has five jobs, which are listed here in the order in which text meets them.
//
//   Detection   It judges single lines at the start of an input. engine/sources/start_finder.hpp weighs the verdicts of
//               all formats, since a banner, HTTP headers or Markdown may stand above a document of any of them.
//   Reading     It makes a cutter, which divides a stream into pieces, and readers, which turn pieces into trees.
//   Spelling    It names bytes that must occur wherever a label does, so that most text needs no tree at all.
//   Paths       It writes the steps of the path to a node: a JSON Pointer, or an XPath.
//   Editing     It makes a typesetter, which fits new text into the layout around it. What the new text is depends on a
//               query's templates, so that part is in query/rewrite/change_maker.hpp.
//
// Writing is not among them: engine/value/writers.hpp writes any value as JSON or as XML, wherever it was read from.
//
// Other code works through these and through the traits. It names a format only where the format is its subject: XPath
// runs on XML alone, an argument is written in JSON, and detection must choose among them all.
#pragma once

#include <array>
#include <bitset>
#include <vector>

#include "engine/formats/reader.hpp"
#include "engine/io/encoding.hpp"

namespace barq::engine {

class Rewriter;
class TextView;
class Typesetter;

using ByteSet = std::bitset<256>;

// Bytes to look for in raw text: a label itself, or the sign of another way to spell it.
struct Needle {
  std::string text;
  // If `confirm` is set, an occurrence at `at` counts only if it agrees. `wanted` has the bytes of all labels looked
  // for.
  bool (*confirm)(std::string_view text, std::size_t at, const ByteSet& wanted) = nullptr;
  // These two bytes are looked for in the same pass, and count as an occurrence too. The first is that of `text`.
  std::string or_pair = {};
  bool ignores_case = false;

  bool operator==(const Needle&) const = default;
};

// What is known about a line at whose start a document may begin.
struct LineContext {
  bool is_whole = false;       // The line has been read to its end.
  bool follows_text = false;   // More than white space stands above the line.
  bool expects_lines = false;  // The file's name or the user promises one record on each line.
};

// What a format makes of one line by itself.
enum class LineKind : std::uint8_t {
  plain,           // The line shows nothing of the format.
  whole_records,   // The line is one or more records.
  sound_so_far,    // The line has no fault before its end, but is not whole records, as a comment is not.
  damaged,         // The line shows the remains of a record.
  log_array,       // Text is followed by an array without objects, which is weak evidence of a log.
  log_record,      // Text is followed by a record.
  stamped_record,  // Text with a time stamp is followed by a record.
  stamped_damage,  // Text with a time stamp is followed by a damaged record.
};

class DocumentFormat {
 public:
  struct Traits {
    std::uint8_t number;  // An index names the format by this place in `all_formats`.
    Scalars scalars;
    bool root_has_step;              // A path starts with a step to the record itself.
    bool has_commas;                 // Commas separate the children, and a unit ends with its comma.
    bool has_line_prefixes = false;  // Text may stand before a record on its line, and is removed with the record.
    const DocumentFormat* loosens = nullptr;  // The standard format of which this is a looser reading, if there is one.
  };

  explicit constexpr DocumentFormat(Traits own) : traits(own) {}

  const Traits traits;

  // Only a standard format is read under --strict, and only its documents are searched for below a banner.
  const DocumentFormat& standard() const { return is_standard() ? *this : *traits.loosens; }
  bool is_standard() const { return traits.loosens == nullptr; }

  // Detection. Whether a document begins at the start of this line, which has no blanks there. On part of a line, the
  // answer is yes only if the rest cannot change that.
  virtual bool opens_document(std::string_view line, LineContext context) const = 0;
  // Judges a whole, trimmed line.
  virtual LineKind classify_line(std::string_view line) const = 0;
  // Whether the start of a file is evidence enough of this format, when nothing else speaks for it.
  virtual bool is_plausible(std::string_view head) const = 0;

  // Reading. `prototype` has the fields that all the pieces share.
  virtual std::unique_ptr<PieceSource> make_cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes,
                                                   Piece prototype) const = 0;
  virtual std::unique_ptr<Reader> make_reader() const = 0;
  // Throws ReadError if the format's standard does not allow text in this form.
  virtual void require_strict_encoding(const Encoding& encoding) const = 0;

  // Paths. The step to a key is its name. Any other child's is its place among the siblings of the same counted name.
  virtual void append_key_step(std::string& path, std::string_view key) const = 0;
  // Appends a key as `barq tree` shows it.
  virtual void append_key_label(std::string& out, std::string_view key) const = 0;
  virtual std::string counted_name(const Tree& tree, Node child) const = 0;
  virtual void append_counted_step(std::string& path, std::string_view name, std::uint64_t siblings_before) const = 0;
  // Appends the step that a child would have if the document had it after `siblings_before` others. Only an element has
  // a name, and the kind is `hole` if the child could be anything.
  virtual void append_missing_step(std::string& path, Kind kind, std::string_view name,
                                   std::uint64_t siblings_before) const = 0;

  // Spelling. Appends needles of which one occurs wherever the label does, or returns false if there are none such.
  virtual bool spell(Kind kind, std::string_view label, std::vector<Needle>& needles, ByteSet& wanted) const = 0;
  // Does the same for a fragment of text that all matches of a regex have, in any letter case.
  virtual bool spell_fragment(const std::string& fragment, std::vector<Needle>& needles, ByteSet& wanted) const = 0;

  // Editing. The typesetter's constructor explains the arguments. With `keeps_space`, white space is content.
  virtual std::unique_ptr<Typesetter> make_typesetter(TextView& text, Rewriter& out, const std::string& head,
                                                      bool keeps_space) const = 0;

 protected:
  ~DocumentFormat() = default;
};

// The counted name of a text in an element.
constexpr const char* kTextStep = "text()";

constexpr std::size_t kFormats = 4;

const DocumentFormat& json_format();
const DocumentFormat& xml_format();
const DocumentFormat& json5_format();
const DocumentFormat& log_format();

// Gives the format that an option or an extension names, or null for `automatic`. JSON Lines is JSON.
const DocumentFormat* format_named(Format name);

// For detection: drops the spaces, tabs, NULs and byte-order marks at the start of a text.
std::string_view without_leading_blanks(std::string_view text);
// For detection: trims a text, and drops the comments at its start. Each kind of comment is an opener and a closer.
std::string_view without_leading_comments(std::string_view text,
                                          std::initializer_list<std::pair<std::string_view, std::string_view>> kinds);

// Reads a text that is just one value, into a tree that owns its labels. Throws Fault.
Tree read_lone_value(const DocumentFormat& format, std::string_view text, const Dialect& dialect);

inline std::array<const DocumentFormat*, kFormats> all_formats() {
  return {&json_format(), &xml_format(), &json5_format(), &log_format()};
}

}  // namespace barq::engine
