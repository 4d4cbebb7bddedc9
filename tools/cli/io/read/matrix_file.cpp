#include "io/read/matrix_file.hpp"

#include <cmath>
#include <deque>
#include <set>

#include "io/binary/mat_file.hpp"
#include "io/delimited/cells.hpp"
#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// Other layouts would pass for rows of numbers.
void refuse_other_matrix_formats(std::string_view comment) {
  const std::string line = lower_case(trimmed(comment));
  if (line.starts_with("%%matrixmarket") ||
      (line.starts_with("# type:") && line != "# type: matrix" && line != "# type: scalar")) {
    refuse(in_quotes(comment),
           " announces a format that is not read; save the full matrix with one row a line");
  }
}

// The rows in a line of source code, such as "A = [1 2; 3 4];" or "array([[1, 2],", a line each.
std::string without_brackets(std::string_view line, bool semicolons_end_rows) {
  line = line.substr(0, line.find(" #")).substr(0, line.find(" % "));
  if (const std::size_t opening = line.find('['); opening != std::string_view::npos) {
    const std::string_view before = trimmed(line.substr(0, opening));
    if (before.ends_with('=') || before.ends_with('(')) {
      line.remove_prefix(opening);
    }
  }
  std::string rows;
  bool closed = false;
  for (const char c : line) {
    if (c == ']' || (c == ';' && semicolons_end_rows)) {
      rows += '\n';
      closed = true;
    } else if (c != '[' && !(closed && has(",) ", c))) {
      rows += c;
      closed = false;
    }
  }
  return rows;
}

// As a spreadsheet writes a matrix whose zeros were left blank, which must not be closed up.
bool has_empty_tab_cells(const std::vector<Line>& rows) {
  std::set<std::size_t> widths;
  std::set<std::vector<bool>> patterns;
  Cells cells;
  for (const Line& row : rows) {
    split_cells(row.text, '\t', cells);
    std::vector<bool> empty;
    for (const std::string_view cell : cells) {
      empty.push_back(cell.empty());
    }
    if (cells.size() > 1) {
      widths.insert(cells.size());
      patterns.insert(empty);
    }
  }
  return widths.size() == 1 && patterns.size() > 1;
}

class MatrixParser {
 public:
  MatrixParser(TextFile file, const TextFormat& format) : lines_(std::move(file)), format_(format) {
    const std::vector<Line> head = lines_.head();
    semicolons_end_rows_ = std::ranges::any_of(head, [](const Line& line) {
      const std::size_t opening = line.text.find('[');
      const std::string_view after = trimmed(line.text.substr(opening + 1));
      return !is_comment(line.text) && opening != std::string_view::npos &&
             (after.empty() || !is_letter(after[0]));
    });
    study(head);
    if (separator_ != ';' && !semicolons_end_rows_) {
      semicolons_end_rows_ = true;
      study(head);
    }
  }

  Matrix parse() {
    for (Line line; lines_.next(line);) {
      for (const std::string& row : rows_in(line)) {
        split_cells(row, separator_, cells_);
        cells_.resize(filled_width(cells_));
        if (!cells_.empty() && !skip_heading(line.number)) {
          add_row(line.number);
        }
      }
    }
    if (rows_.empty() && !heading_.empty()) {
      refuse(heading_);
    }
    Matrix matrix(std::ssize(rows_), rows_.empty() ? 0 : std::ssize(rows_[0]));
    for (std::int64_t i = 0; i < matrix.rows; ++i) {
      for (std::int64_t j = 0; j < matrix.columns; ++j) {
        matrix(i, j) = rows_[i][j];
      }
    }
    return matrix;
  }

 private:
  std::vector<std::string> rows_in(const Line& line) const {
    if (is_comment(line.text)) {
      refuse_other_matrix_formats(line.text);
      return {};
    }
    const std::string plain = without_brackets(line.text, semicolons_end_rows_);
    std::vector<std::string> rows;
    for (std::size_t start = 0, end = 0; start < plain.size(); start = end + 1) {
      end = std::min(plain.find('\n', start), plain.size());
      rows.push_back(plain.substr(start, end - start));
    }
    return rows;
  }

  void study(const std::vector<Line>& head) {
    std::deque<std::string> texts;
    std::vector<Line> rows;
    for (const Line& line : head) {
      for (std::string& row : rows_in(line)) {
        rows.push_back({texts.emplace_back(std::move(row)), line.number, true});
      }
    }
    separator_ = find_separator(rows, format_);
    if (format_.separator.empty() && (separator_ == '\t' || separator_ == ' ')) {
      separator_ = has_empty_tab_cells(rows) ? '\t' : ' ';
    }
    if (separator_ == ';' && format_.separator.empty() && format_.decimal.empty()) {
      reconsider_semicolons(rows);
    }
    evidence_ = {};
    for (const Line& row : rows) {
      split_cells(row.text, separator_, cells_);
      for (const std::string_view cell : cells_) {
        evidence_.add(cell, row.number);
      }
    }
    numbered_heading_ = starts_with_column_numbers(rows) ? rows[0].number : 0;
  }

  // pandas writes 0,1,2 above columns without names, and a point in every number below.
  bool starts_with_column_numbers(const std::vector<Line>& rows) {
    if (rows.size() < 3 || separator_ != ',') {
      return false;
    }
    split_cells(rows[0].text, ',', cells_);
    const auto all_real = [count = std::ssize(cells_)](const Line& row) {
      return std::count(row.text.begin(), row.text.end(), '.') == count;
    };
    return counts_from_zero(cells_, 0) && std::all_of(rows.begin() + 1, rows.end(), all_real);
  }

  // On a single line, "1 0; 0 1" has two rows, and "1,0;0,1" has one or two.
  void reconsider_semicolons(const std::vector<Line>& rows) {
    if (rows.size() == 1 && has(rows[0].text, ',') && !has(rows[0].text, ", ")) {
      refuse("line ", rows[0].number,
             " is ambiguous: give --separator comma if semicolons end "
             "rows, or --separator semicolon if the commas are decimal marks");
    }
  }

  // A title or the names of columns. A row with one bad cell is neither.
  bool skip_heading(std::int64_t line) {
    if (!rows_.empty()) {
      return false;
    }
    if (line == numbered_heading_) {
      return true;
    }
    const std::size_t numbers =
        std::ranges::count_if(cells_, [](auto cell) { return kind_of(cell) == CellKind::number; });
    if (cells_[0].empty() && (numbers == 0 || counts_from_zero(cells_, 1))) {
      labelled_ = true;  // as pandas and R write, with a name in front of each row
    } else if (labelled_ || is_missing(cells_[0]) || kind_of(cells_[0]) == CellKind::number ||
               std::ranges::none_of(cells_, starts_as_word) ||
               (numbers > 0 && numbers + 1 == cells_.size() && !is_title_word(cells_[0]))) {
      return false;
    }
    heading_ =
        text("line ", line, ": ", in_quotes(cells_[0]), " is not a number, and no numbers follow");
    return true;
  }

  static bool starts_as_word(std::string_view cell) {
    return !cell.empty() && !is_digit(cell[0]) && !has("+-.(", cell[0]);
  }

  static bool is_title_word(std::string_view cell) {
    return cell.size() > 3 && std::ranges::all_of(cell, is_letter) && !is_missing(cell);
  }

  double entry(std::string_view cell, std::int64_t line) {
    if (decimal_ == 0 && (has(cell, '.') || has(cell, ','))) {
      evidence_.add(cell, line);
      decimal_ = evidence_.mark(evidence_, separator_, format_);
    }
    const auto value = parse_number(cell, decimal_ == 0 ? '.' : decimal_);
    if (!value || !std::isfinite(*value)) {
      refuse("line ", line, ": ", cell.empty() ? "an empty cell" : in_quotes(cell),
             " is not a finite number");
    }
    return *value;
  }

  void add_row(std::int64_t line) {
    const std::size_t first = labelled_ ? 1 : 0;
    if (std::ssize(rows_) == limits::matrix_size || cells_.size() - first > limits::matrix_size) {
      refuse("line ", line, ": the matrix has more rows or columns than the limit of ",
             limits::matrix_size);
    }
    std::vector<double> row;
    for (std::size_t j = first; j < cells_.size(); ++j) {
      row.push_back(entry(cells_[j], line));
    }
    if (!rows_.empty() && row.size() != rows_[0].size()) {
      refuse("line ", line, " has ", counted(row.size(), "number"), ", but the first row has ",
             rows_[0].size());
    }
    rows_.push_back(std::move(row));
  }

  LineReader lines_;
  TextFormat format_;
  char separator_ = ' ';
  char decimal_ = 0;
  DecimalEvidence evidence_;
  bool semicolons_end_rows_ = false;
  bool labelled_ = false;
  std::int64_t numbered_heading_ = 0;
  std::string heading_;  // the error, should no rows follow
  Cells cells_;
  std::vector<std::vector<double>> rows_;
};

Matrix only_matrix_in(const InputFile& file) {
  MatContents contents = read_mat_file(file);
  if (contents.variables.size() != 1 || !contents.damaged.empty()) {
    refuse("the .mat file must hold one full real matrix, and holds ", contents.variables.size(),
           contents.passed_over().empty() ? "" : " beside ", contents.passed_over());
  }
  return std::move(contents.variables[0].values);
}

}  // namespace

Matrix read_matrix(const std::string& path, const TextFormat& format) {
  return read_matrix(InputFile(path), format);
}

Matrix read_matrix(InputFile file, const TextFormat& format) {
  const std::string name = file.name();
  if (is_mat_file(file)) {
    return in_file(name, [&] { return only_matrix_in(file); });
  }
  TextFile text_file(std::move(file));
  return in_file(name, [&] { return MatrixParser(std::move(text_file), format).parse(); });
}

}  // namespace imrep::cli
