// The escapes of JSON strings, which patterns, documents and output share.
#pragma once

#include <string>
#include <string_view>

namespace barq::text {

// `at` is on a backslash. Reads the escape, or both halves of a pair, or gives kNoCodePoint and does not advance.
char32_t read_json_escape(const char*& at, const char* end);

// `at` is on a backslash. Reads \xNN, or gives kNoCodePoint and does not advance.
char32_t read_hex_escape(const char*& at, const char* end);

// Reads byte escapes as web servers mean them: escapes that spell a character in UTF-8 are that character, and any
// other is one of Latin-1.
char32_t read_escaped_bytes(const char*& at, const char* end);

// Appends \uXXXX, or two of them.
void append_u_escapes(std::string& out, char32_t code);

// The size, with its quotes, of the string that the text starts with. `append_json_string` must have written that
// string, but the text may end inside it.
std::size_t size_of_json_string(std::string_view text);
// The characters of a whole string, with its quotes, that `append_json_string` wrote.
std::string decoded_json_string(std::string_view quoted);

// Appends a document's text as a quoted string. All control characters and lone surrogates become escapes.
void append_json_string(std::string& out, std::string_view text);
// If this is false, `append_json_string` only puts the text in quotes.
bool may_need_escapes(std::string_view text);

// Appends a JSON string for text that need not be UTF-8, such as a file name.
void append_json_string_of_bytes(std::string& out, std::string_view bytes);

// Appends a key as one step of a JSON Pointer (RFC 6901), without the slash before it.
void append_pointer_token(std::string& out, std::string_view key);

// Appends text so that it cannot drive a terminal. Control characters, lone surrogates and bytes that are not UTF-8
// become JSON's escapes, except the controls in `kept`.
void append_printable(std::string& out, std::string_view bytes, std::string_view kept = {});

// The start of a text as a quoted string, short enough for a message.
std::string quoted_text(std::string_view text);

}  // namespace barq::text
