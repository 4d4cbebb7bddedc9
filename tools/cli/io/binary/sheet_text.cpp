#include "io/binary/sheet_text.hpp"

#include <charconv>
#include <map>
#include <utility>

#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

constexpr std::int64_t rows_of_a_sheet = 1 << 20;

// -1 for anything else.
std::int64_t index_in(std::string_view digits) {
  std::int64_t index = -1;
  const char* end = digits.data() + digits.size();
  return std::from_chars(digits.data(), end, index).ptr == end ? index : -1;
}

// The runs of a string, without the phonetic guides above it.
class RichText {
 public:
  void start(std::string_view name) { phonetic_ = phonetic_ || name == "rPh"; }

  void end(std::string_view name, const std::string& content) {
    phonetic_ = phonetic_ && name != "rPh";
    if (name == "t" && !phonetic_) {
      words_ += content;
    }
  }

  std::string take() { return replaced(std::exchange(words_, {}), "_x000D_", ""); }

 private:
  std::string words_;
  bool phonetic_ = false;
};

std::string quoted_cell(std::string_view words) {
  words = trimmed(words);
  return words.empty() ? "" : text("\"", replaced(printable(words), "\"", "\"\""), "\"");
}

class SheetParser {
 public:
  // The formulas of the columns `stale` are taken to have no value.
  SheetParser(const CellDictionary& book, std::set<std::int64_t> stale)
      : book_(book), stale_(std::move(stale)) {}

  // A program that cannot calculate stores 0 for each formula, and asks for a calculation on
  // loading.
  std::set<std::int64_t> stale_columns() const {
    std::set<std::int64_t> stale = book_.awaits_calculation ? with_zero_ : std::set<std::int64_t>();
    std::erase_if(stale, [&](std::int64_t column) { return with_value_.contains(column); });
    return stale;
  }

  void start(const XmlTag& tag) {
    if (tag.name == "c") {
      start_cell(tag);
    } else if (tag.name == "row") {
      start_row(tag.attribute("r"));
    } else {
      inline_.start(tag.name);
    }
  }

  void end(std::string_view name, const std::string& content) {
    if (name == "v") {
      value_ = content;
    } else if (name == "f") {
      formula_ = true;
    } else if (name == "c") {
      end_cell();
    } else {
      inline_.end(name, content);
    }
  }

  // Every line gets all its cells, as when the sheet is saved as CSV.
  SheetText finish() {
    std::size_t from = 0;
    for (const SheetRow& row : rows_) {
      sheet_.lines.append(cells_, from, row.end - from);
      sheet_.lines.append(width_ - std::max<std::int64_t>(row.width, 1), ',').push_back('\n');
      sheet_.rows_with_numbers += row.has_number ? 1 : 0;
      from = row.end;
    }
    return std::move(sheet_);
  }

 private:
  struct SheetRow {
    std::size_t end = 0;  // in cells_
    std::int64_t width = 0;
    bool has_number = false;
  };

  void start_row(std::string_view number) {
    const std::int64_t row = number.empty() ? row_ + 1 : index_in(number);
    if (row <= row_ || row > rows_of_a_sheet) {
      refuse("the workbook is damaged: row ", in_quotes(number), " follows row ", row_);
    }
    row_ = row;
    column_ = 0;
  }

  void start_cell(const XmlTag& tag) {
    const std::string_view address = tag.attribute("r");
    std::int64_t column = 0;
    for (std::size_t k = 0; k < address.size() && k < 4 && is_letter(address[k]); ++k) {
      column = 26 * column + (address[k] & 31);
    }
    column = column == 0 ? column_ + 1 : column;
    if (column <= column_ || row_ == 0) {
      refuse("the workbook is damaged: cell ", in_quotes(address), " is out of order");
    }
    column_ = column;
    type_ = tag.attribute("t");
    style_ = std::max<std::int64_t>(index_in(tag.attribute("s")), 0);
    value_.clear();
    formula_ = false;
  }

  std::string cell_text() {
    if (const std::string words = inline_.take(); type_ == "inlineStr" && value_.empty()) {
      return quoted_cell(words);
    }
    if (formula_) {
      (value_ == "0" ? with_zero_ : with_value_).insert(column_);
    }
    if (value_.empty() || (formula_ && stale_.contains(column_))) {
      sheet_.uncalculated += formula_ && type_ != "str" ? 1 : 0;
      return {};
    }
    if (type_ == "s") {
      const std::int64_t index = index_in(value_);
      if (index < 0 || index >= std::ssize(book_.strings)) {
        refuse("the workbook is damaged: row ", row_, " refers to a string that it lacks");
      }
      return quoted_cell(book_.strings[index]);
    }
    if (type_ == "e") {
      return "#N/A";
    }
    double number = 0;
    const char* end = value_.data() + value_.size();
    if (type_ == "str" || scan_number(value_.data(), end, '.', number) != end) {
      return quoted_cell(value_);
    }
    const CellFormat format =
        style_ < std::ssize(book_.formats) ? book_.formats[style_] : CellFormat::number;
    if (format == CellFormat::whole_number) {
      sheet_.shown_whole.insert(column_ - 1);
    }
    return serial_as_stamp(number, format, book_.from_1904).value_or(value_);
  }

  void end_cell() {
    const std::string cell = cell_text();
    if (cell.empty() || row_ == 0 || column_ == 0) {
      return;
    }
    width_ = std::max(width_, column_);
    if (width_ > limits::columns || std::ssize(cells_) + row_ * width_ > limits::workbook_bytes) {
      refuse("row ", row_, ": the sheet has more than ", limits::columns, " columns, or more than ",
             limits::workbook_bytes >> 20, " MiB of cells");
    }
    rows_.resize(row_, {cells_.size(), 0, false});
    SheetRow& row = rows_.back();
    cells_.append(column_ - std::max<std::int64_t>(row.width, 1), ',').append(cell);
    row = {cells_.size(), column_,
           row.has_number || is_digit(cell[cell[0] == '"' ? cell.size() - 2 : cell.size() - 1])};
  }

  const CellDictionary& book_;
  std::set<std::int64_t> stale_, with_zero_, with_value_;
  SheetText sheet_;
  std::string cells_;
  std::vector<SheetRow> rows_;
  std::int64_t width_ = 1;

  std::int64_t row_ = 0;
  std::int64_t column_ = 0;
  std::string type_;
  std::int64_t style_ = 0;
  std::string value_;
  bool formula_ = false;
  RichText inline_;
};

}  // namespace

std::vector<std::string> read_shared_strings(XmlArchive& archive, const std::string& member) {
  std::vector<std::string> strings;
  RichText rich;
  archive.parse(member, {[&](const XmlTag& tag) { rich.start(tag.name); },
                         [&](std::string_view name, const std::string& content) {
                           rich.end(name, content);
                           if (name == "si") {
                             strings.push_back(rich.take());
                           }
                         }});
  return strings;
}

std::vector<CellFormat> read_cell_formats(XmlArchive& archive, const std::string& member) {
  std::map<std::int64_t, CellFormat> custom;
  std::vector<CellFormat> formats;
  bool of_cells = false;  // named styles have entries of the same form
  const auto start = [&](const XmlTag& tag) {
    const std::int64_t id = index_in(tag.attribute("numFmtId"));
    of_cells = of_cells || tag.name == "cellXfs";
    if (tag.name == "numFmt") {
      custom[id] = format_of_code(tag.attribute("formatCode"));
    } else if (tag.name == "xf" && of_cells) {
      formats.push_back(custom.contains(id) ? custom[id] : builtin_format(id));
    }
  };
  archive.parse(member, {start, [&](std::string_view name, const std::string& /*content*/) {
                           of_cells = of_cells && name != "cellXfs";
                         }});
  return formats;
}

SheetText read_sheet(XmlArchive& archive, const std::string& member, const CellDictionary& book) {
  for (std::set<std::int64_t> stale;;) {
    SheetParser parser(book, stale);
    if (!archive.parse(member, {std::bind_front(&SheetParser::start, &parser),
                                std::bind_front(&SheetParser::end, &parser)})) {
      refuse("the workbook is damaged: it lacks ", printable(member));
    }
    if (stale == parser.stale_columns()) {
      return parser.finish();
    }
    stale = parser.stale_columns();
  }
}

}  // namespace imrep::cli
