#pragma once

#include "frontends/json/json_reader.hpp"
#include "frontends/search/job.hpp"
#include "frontends/xml/xml_reader.hpp"

namespace barq::front {

class Readers {
 public:
  // Starts the right reader on the piece.
  Reader& start(const Piece& piece, const Scope* scope, const Dialect& dialect, bool checks_all = true) {
    Reader& reader = piece.is_xml ? static_cast<Reader&>(xml_) : json_;
    reader.start(piece, scope == nullptr ? nullptr : scope->frame.get(), dialect, checks_all);
    return reader;
  }

 private:
  JsonReader json_;
  XmlReader xml_;
};

// Follows the open values of one file as its pieces are cut, so that each piece can then be read on its own.
class Spine {
 public:
  // Sets the job's depth and scopes. The caller gives a newly opened scope its watch.
  void place(Job& job, Readers& readers);

 private:
  std::vector<std::shared_ptr<Scope>> scopes_;
};

}  // namespace barq::front
