#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/text_file.hpp"

namespace imrep::cli {

struct Line {
  std::string_view text;
  std::int64_t number = 0;
  bool ended = true;  // false where the file stops without a line end
};

// Lines that end in LF, CR LF or CR. A line break within a quoted cell does not end a line.
class LineReader {
 public:
  explicit LineReader(TextFile file, int first_number = 1)
      : file_(std::move(file)), first_number_(first_number) {}

  // The text is valid until the next call.
  bool next(Line& line);

  // Whether `line`, the latest, is the last of any substance. It may move the line's text.
  bool only_blanks_follow(Line& line);

  // The first lines, enough to judge the layout by; next() then starts from the top again.
  // With `resumes`, a run of lines below the top ones is left out, up to one for which it is true.
  std::vector<Line> head(const std::function<bool(std::string_view)>& resumes = {});

 private:
  enum Mark { line_feed, carriage_return, quote };

  bool fill();
  bool holds(std::size_t at);
  std::size_t find(Mark mark);
  std::size_t end_of_line();
  std::size_t end_of_quoted_line(std::size_t end);
  std::size_t closing_quote(std::size_t opening);
  void skip_line_end();

  TextFile file_;
  int first_number_;
  std::string buffer_;
  std::size_t start_ = 0;
  std::array<std::size_t, 3> absent_before_{};  // how far the search for each mark has got
  std::int64_t lines_read_ = 0;
  bool looking_ahead_ = false;
};

// Starts with #, % or //, and not with a value such as #N/A.
bool is_comment(std::string_view line);

}  // namespace imrep::cli
