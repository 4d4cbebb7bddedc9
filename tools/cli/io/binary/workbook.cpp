#include <filesystem>
#include <map>

#include "io/binary/sheet_text.hpp"
#include "io/columns/table.hpp"
#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// A sheet of notes or parameters has fewer.
constexpr std::int64_t rows_of_a_record = 30;

struct Relation {
  std::string kind;  // the last word of its type
  std::string member;
};

// By their ids. Those of the package itself belong to the empty name.
std::map<std::string, Relation> relations_of(XmlArchive& archive, const std::filesystem::path& of) {
  std::map<std::string, Relation> relations;
  const auto start = [&](const XmlTag& tag) {
    const std::string_view type = tag.attribute("Type");
    const auto target = (of.parent_path() / tag.attribute("Target")).lexically_normal();
    relations[std::string(tag.attribute("Id"))] = {std::string(type.substr(type.rfind('/') + 1)),
                                                   target.relative_path().generic_string()};
  };
  archive.parse((of.parent_path() / "_rels" / of.filename()).generic_string() + ".rels",
                {start, {}});
  return relations;
}

std::string member_of_kind(const std::map<std::string, Relation>& relations, const char* kind) {
  for (const auto& [id, relation] : relations) {
    if (relation.kind == kind) {
      return relation.member;
    }
  }
  return {};
}

class Workbook {
 public:
  explicit Workbook(std::string bytes) : archive_(std::move(bytes)) {
    std::string main = member_of_kind(relations_of(archive_, ""), "officeDocument");
    main = main.empty() ? "xl/workbook.xml" : main;
    auto relations = relations_of(archive_, main);
    const auto start = [&](const XmlTag& tag) {
      if (tag.name == "workbookPr") {
        dictionary_.from_1904 = is_listed(tag.attribute("date1904"), " 1 true ");
      } else if (tag.name == "calcPr") {
        dictionary_.awaits_calculation = is_listed(tag.attribute("fullCalcOnLoad"), " 1 true ");
      } else if (tag.name == "sheet") {
        const Relation& relation = relations[std::string(tag.attribute("id"))];
        sheets_.push_back({printable(tag.attribute("name")), relation.member,
                           has(lower_case(tag.attribute("state")), "hidden")});
      }
    };
    if (main.ends_with(".bin") || !archive_.parse(main, {start, {}}) || sheets_.empty()) {
      refuse("the zip archive is not an .xlsx workbook; unpack it, or save the sheet as CSV");
    }
    const auto member = [&](const char* kind) {
      const std::string related = member_of_kind(relations, kind);
      return related.empty() ? text("xl/", kind, ".xml") : related;
    };
    dictionary_.strings = read_shared_strings(archive_, member("sharedStrings"));
    dictionary_.formats = read_cell_formats(archive_, member("styles"));
  }

  SheetText read(const std::string& asked) {
    if (!asked.empty()) {
      chosen_ = find_sheet(asked);
      return read_sheet(archive_, sheets_[chosen_].member, dictionary_);
    }
    SheetText fullest;
    for (std::size_t k = 0; k < sheets_.size() && fullest.rows_with_numbers < rows_of_a_record;
         ++k) {
      if (sheets_[k].hidden) {
        continue;
      }
      if (SheetText sheet = read_sheet(archive_, sheets_[k].member, dictionary_);
          sheet.rows_with_numbers > fullest.rows_with_numbers || fullest.lines.empty()) {
        fullest = std::move(sheet);
        chosen_ = k;
      }
    }
    return fullest;
  }

  std::string title() const { return "sheet " + in_quotes(sheets_[chosen_].name); }

  // What --sheet could choose; empty if there is no choice.
  std::string choice() const { return sheets_.size() > 1 ? "--sheet chooses among " + list() : ""; }

 private:
  struct Sheet {
    std::string name;
    std::string member;
    bool hidden;
  };

  std::string list() const {
    std::vector<std::string> names;
    names.reserve(sheets_.size());
    for (const Sheet& sheet : sheets_) {
      names.push_back(text(names.size() + 1, " ", in_quotes(sheet.name)));
    }
    return join(names);
  }

  // Sheets are often called by numbers, so the name comes first.
  std::size_t find_sheet(const std::string& asked) const {
    for (const bool by_name : {true, false}) {
      for (std::size_t k = 0; k < sheets_.size(); ++k) {
        if (lower_case(trimmed(by_name ? sheets_[k].name : text(k + 1))) ==
            lower_case(trimmed(asked))) {
          return k;
        }
      }
    }
    refuse("--sheet asks for ", in_quotes(asked), ", but the sheets are ", list());
  }

  XmlArchive archive_;
  std::vector<Sheet> sheets_;
  CellDictionary dictionary_;
  std::size_t chosen_ = 0;
};

}  // namespace

std::unique_ptr<Table> open_sheet_table(InputFile file, const Selection& selection) {
  std::string bytes;
  while (file.read(bytes)) {
    if (std::ssize(bytes) > limits::workbook_bytes) {
      refuse("the workbook is larger than the limit of ", limits::workbook_bytes >> 20, " MiB");
    }
  }
  Workbook workbook(std::move(bytes));
  SheetText sheet = workbook.read(selection.sheet);
  TextOrigin origin{workbook.title(), {}, {sheet.shown_whole.begin(), sheet.shown_whole.end()}};
  if (const std::string choice = workbook.choice(); selection.sheet.empty() && !choice.empty()) {
    origin.title += "; " + choice;
  }
  if (sheet.uncalculated > 0) {
    origin.warning = text(counted(sheet.uncalculated, "formula"),
                          " without a stored value; open and save the workbook to calculate them");
  }
  try {
    if (sheet.rows_with_numbers == 0) {
      refuse("there are no numbers");
    }
    LineReader lines{TextFile(InputFile::from_bytes("the sheet", std::move(sheet.lines)))};
    return open_text_table(std::move(lines),
                           {"comma", selection.format.decimal, selection.format.dates, true},
                           origin);
  } catch (const Refusal& refusal) {
    refuse(refusal.what(), origin.passed_over());
  }
}

}  // namespace imrep::cli
