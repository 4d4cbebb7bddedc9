#include "io/binary/mat_writer.hpp"

#include "io/text/messages.hpp"
#include "io/text/unicode.hpp"

#ifdef IMREP_HAS_MAT
#include <matio.h>
#include <unicode/ustring.h>

#include <array>
#include <fstream>
#include <iterator>
#include <memory>
#include <utility>

#include "base/output_file.hpp"
#include "io/binary/mat_parts.hpp"
#endif

namespace imrep::cli {

#ifdef IMREP_HAS_MAT

namespace {

using WrittenVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;
using WrittenFile = std::unique_ptr<mat_t, decltype(&Mat_Close)>;

// matio copies the data, though it does not say so with const.
WrittenVariable new_variable(const char* name, matio_classes kind, matio_types type,
                             std::array<std::size_t, 2> shape, const void* data) {
  WrittenVariable variable(
      Mat_VarCreate(name, kind, type, 2, shape.data(), const_cast<void*>(data), 0), Mat_VarFree);
  if (!variable) {
    throw std::bad_alloc();
  }
  return variable;
}

WrittenVariable new_cell(const std::vector<double>& row) {
  return new_variable(nullptr, MAT_C_DOUBLE, MAT_T_DOUBLE, {1, row.size()}, row.data());
}

// The format's own text is UTF-16. SciPy counts characters where that counts surrogates, so a text
// that needs them goes as UTF-8.
WrittenVariable new_cell(const std::string& words) {
  const std::u16string units = to_utf16(words);
  const std::size_t count = u_countChar32(units.data(), units.size());
  return count < units.size()
             ? new_variable(nullptr, MAT_C_CHAR, MAT_T_UTF8, {1, count}, words.data())
             : new_variable(nullptr, MAT_C_CHAR, MAT_T_UTF16, {1, count}, units.data());
}

template <class Cell>
WrittenVariable new_cells(const char* name, std::size_t rows, const std::vector<Cell>& cells) {
  WrittenVariable array =
      new_variable(name, MAT_C_CELL, MAT_T_CELL, {rows, cells.size() / rows}, nullptr);
  for (std::size_t k = 0; k < cells.size(); ++k) {
    Mat_VarSetCell(array.get(), static_cast<int>(k), new_cell(cells[k]).release());
  }
  return array;
}

WrittenVariable new_variable(const NamedValue& named) {
  const char* name = named.name.c_str();
  if (const auto* matrix = std::get_if<Matrix>(&named.value)) {
    return new_variable(
        name, MAT_C_DOUBLE, MAT_T_DOUBLE,
        {static_cast<std::size_t>(matrix->rows), static_cast<std::size_t>(matrix->columns)},
        matrix->data());
  }
  if (const auto* cells = std::get_if<RowCells>(&named.value)) {
    return new_cells(name, cells->rows, cells->cells);
  }
  const auto& names = std::get<std::vector<std::string>>(named.value);
  return new_cells(name, names.size(), names);
}

bool write_variables(const char* name, const std::vector<NamedValue>& variables) {
  const WrittenFile file(Mat_CreateVer(name, "MATLAB 5.0 MAT-file, written by imrep", MAT_FT_MAT5),
                         Mat_Close);
  return file && std::ranges::all_of(variables, [&](const NamedValue& named) {
           return Mat_VarWrite(file.get(), new_variable(named).get(), MAT_COMPRESSION_NONE) == 0;
         });
}

// matio does not notice a full disk.
bool reads_back(const char* name, const NamedValue& last) {
  const WrittenFile file(Mat_Open(name, MAT_ACC_RDONLY), Mat_Close);
  return file && WrittenVariable(Mat_VarRead(file.get(), last.name.c_str()), Mat_VarFree);
}

}  // namespace

void write_mat_file(const std::string& path, const std::vector<NamedValue>& variables) {
  const ScratchFile scratch;
  if (!write_variables(scratch.path.c_str(), variables) ||
      !reads_back(scratch.path.c_str(), variables.back())) {
    refuse("cannot write the temporary file ", scratch.path.c_str());
  }
  std::ifstream file(scratch.path.c_str(), std::ios::binary);
  write_file(path, std::string(std::istreambuf_iterator<char>(file), {}));
}

#else

void write_mat_file(const std::string& /*path*/, const std::vector<NamedValue>& /*variables*/) {
  refuse("this imrep was built without matio, which .mat files need; export to .json");
}

#endif

}  // namespace imrep::cli
