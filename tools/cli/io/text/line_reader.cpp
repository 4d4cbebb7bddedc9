#include "io/text/line_reader.hpp"

#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

constexpr std::size_t head_lines = 2000;
constexpr std::size_t head_bytes = 1 << 20;
constexpr std::size_t top_lines = 300;
constexpr std::size_t longest_skip = 32 << 20;
constexpr std::size_t quoted_cell_bytes = 4096;  // past this, a quote was not meant as one
constexpr std::string_view cell_borders = ",;\t| \r\n";

}  // namespace

bool LineReader::fill() {
  return file_.read(buffer_);
}

bool LineReader::holds(std::size_t at) {
  while (at >= buffer_.size()) {
    if (!fill()) {
      return false;
    }
  }
  return true;
}

// The buffer's size if it has no such mark. No byte is searched twice.
std::size_t LineReader::find(Mark mark) {
  std::size_t& at = absent_before_[mark];
  const char wanted = "\n\r\""[mark];
  at = std::max(at, start_);
  if (at < buffer_.size() && buffer_[at] != wanted) {
    at = std::min(std::string_view(buffer_).find(wanted, at), buffer_.size());
  }
  return at;
}

std::size_t LineReader::end_of_line() {
  for (;;) {
    const std::size_t end = std::min(find(line_feed), find(carriage_return));
    if (end - start_ > limits::line_bytes) {
      refuse("line ", lines_read_ + 1, " is longer than the limit of ", limits::line_bytes,
             " bytes");
    }
    if (end < buffer_.size() || !fill()) {
      return end;
    }
  }
}

// Of a well-formed quoted cell; otherwise `opening` itself.
std::size_t LineReader::closing_quote(std::size_t opening) {
  for (std::size_t at = opening + 1; at < opening + quoted_cell_bytes && holds(at); ++at) {
    if (buffer_[at] != '"') {
      continue;
    }
    if (!holds(at + 1) || has(cell_borders, buffer_[at + 1])) {
      return at;
    }
    if (buffer_[++at] != '"') {
      break;
    }
  }
  return opening;
}

std::size_t LineReader::end_of_quoted_line(std::size_t end) {
  const std::string_view line = std::string_view(buffer_).substr(start_, end - start_);
  if (std::count(line.begin(), line.end(), '"') % 2 == 0 || is_comment(line)) {
    return end;
  }
  std::size_t at = start_;
  for (; holds(at) && buffer_[at] != '\n' && buffer_[at] != '\r'; ++at) {
    if (at - start_ > limits::line_bytes) {
      return end;
    }
    if (buffer_[at] == '"' && (at == start_ || has(cell_borders, buffer_[at - 1]))) {
      at = closing_quote(at);
    }
  }
  for (std::size_t k = end; k < at; ++k) {
    lines_read_ += buffer_[k] == '\n' || (buffer_[k] == '\r' && buffer_[k + 1] != '\n') ? 1 : 0;
  }
  return at;
}

void LineReader::skip_line_end() {
  const auto is = [&](std::size_t at, char c) { return holds(at) && buffer_[at] == c; };
  if (buffer_[start_++] == '\r') {
    // CR CR LF is what Windows makes of CR LF written in text mode.
    start_ += is(start_, '\n') ? 1 : is(start_, '\r') && is(start_ + 1, '\n') ? 2 : 0;
  }
}

bool LineReader::next(Line& line) {
  if (!looking_ahead_ && start_ > (1 << 16) && start_ > buffer_.size() / 16 * 15) {
    buffer_.erase(0, start_);
    for (std::size_t& at : absent_before_) {
      at -= std::min(at, start_);
    }
    start_ = 0;
  }
  if (!holds(start_)) {
    return false;
  }
  const std::size_t begin = start_;
  std::size_t end = end_of_line();
  line.number = first_number_ + lines_read_++;
  if (find(quote) < end) {
    end = end_of_quoted_line(end);
  }
  line.ended = end < buffer_.size();
  start_ = end;
  if (line.ended) {
    skip_line_end();
  }
  line.text = {buffer_.data() + begin, end - begin};
  return true;
}

bool LineReader::only_blanks_follow(Line& line) {
  const std::size_t begin = line.text.data() - buffer_.data();
  std::size_t at = start_;
  while (at < start_ + 64 && holds(at) && static_cast<unsigned char>(buffer_[at]) <= ' ') {
    ++at;
  }
  const bool last = !holds(at);
  line.text = {buffer_.data() + begin, line.text.size()};
  return last;
}

std::vector<Line> LineReader::head(const std::function<bool(std::string_view)>& resumes) {
  looking_ahead_ = true;
  std::vector<Line> lines;
  std::vector<std::size_t> starts{0};
  std::size_t skipped = 0;
  bool resumed = !resumes;
  for (Line line; lines.size() < head_lines && start_ < head_bytes + skipped && next(line);) {
    if (!resumed && lines.size() >= top_lines) {
      resumed = skipped > longest_skip || resumes(line.text);
    }
    if (!resumed && lines.size() >= top_lines) {
      skipped += start_ - starts.back();
    } else if (!trimmed(line.text).empty()) {
      lines.push_back(line);
      starts.push_back(0);
    }
    starts.back() = start_;
  }
  for (std::size_t k = 0; k < lines.size(); ++k) {  // the buffer may have moved since
    lines[k].text = {buffer_.data() + starts[k], lines[k].text.size()};
  }
  looking_ahead_ = false;
  start_ = 0;
  lines_read_ = 0;
  absent_before_ = {};
  return lines;
}

bool is_comment(std::string_view line) {
  line = trimmed(line);
  if (line.starts_with("\"#")) {  // a comment with a comma in it, saved again by a spreadsheet
    line.remove_prefix(1);
  }
  if (line.starts_with('#')) {
    return !is_missing(line.substr(0, line.find_first_of(",;\t| \"")));
  }
  return line.starts_with('%') || line.starts_with("//");
}

}  // namespace imrep::cli
