// Files into a stream, piece by piece, so that memory stays flat.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/read/record_reader.hpp"
#include "library.hpp"

namespace imrep::cli {

using Stream = Handle<imrep_stream, imrep_stream_destroy>;

class StreamFeed {
 public:
  // The options are of the task "stream", and must outlive the feed.
  StreamFeed(const imrep_options* options, Selection selection)
      : options_(options), selection_(std::move(selection)) {
    selection_.evenly_spaced = true;
  }

  // One experiment. The first sets the channels and the sample time.
  void add_file(const Paths& files);
  void add_file(const std::string& path) { add_file(Paths{path}); }

  const Stream& stream() const { return stream_; }

 private:
  struct Spacing;

  void start(const Record& piece, const std::string& file);
  void add_piece(const Record& piece, Spacing& spacing, const std::string& file);
  void add_rows(const Record& piece, std::int64_t from, std::int64_t to, const std::string& file);

  const imrep_options* options_;
  Selection selection_;
  Stream stream_;
  double step_ = 0;
};

}  // namespace imrep::cli
