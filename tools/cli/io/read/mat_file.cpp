#include "io/read/mat_file.hpp"

#include <matio.h>

#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <memory>

#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// matio reports some damage only to its log, which would otherwise be printed.
std::string matio_complaint;

void note_matio_complaint(int level, char* message) {
  if (level <= MATIO_LOG_LEVEL_WARNING && matio_complaint.empty()) {
    matio_complaint = printable(message);
  }
}

void check_matio(bool succeeded) {
  if (!succeeded || !matio_complaint.empty()) {
    refuse("the .mat file is damaged", matio_complaint.empty() ? "" : ": ", matio_complaint);
  }
}

// matio fills what is cut off with zeros, so the lengths of a level-5 file are checked here.
void check_mat_length(const InputFile& file, std::uint64_t size) {
  const bool big_endian = file.start().substr(126, 2) == "MI";
  std::ifstream stream(file.regular_path(), std::ios::binary);
  std::uint64_t at = 128;
  for (std::array<char, 8> tag{}; stream.seekg(at).read(tag.data(), tag.size());) {
    std::uint64_t length = 0;
    for (int k = 0; k < 4; ++k) {
      length = 256 * length + static_cast<unsigned char>(tag[big_endian ? 4 + k : 7 - k]);
    }
    at += tag.size() + length;
  }
  if (at > size) {
    refuse("the .mat file is cut short");
  }
}

template <class Number>
bool convert_mat_data(const matvar_t& variable, Matrix& values) {
  if (variable.nbytes < values.values.size() * sizeof(Number)) {
    return false;
  }
  std::copy_n(static_cast<const Number*>(variable.data), values.values.size(), values.data());
  return true;
}

bool convert_mat_class(const matvar_t& variable, Matrix& values) {
  switch (variable.class_type) {
    case MAT_C_DOUBLE:
      return convert_mat_data<double>(variable, values);
    case MAT_C_SINGLE:
      return convert_mat_data<float>(variable, values);
    case MAT_C_INT8:
      return convert_mat_data<std::int8_t>(variable, values);
    case MAT_C_UINT8:
      return convert_mat_data<std::uint8_t>(variable, values);
    case MAT_C_INT16:
      return convert_mat_data<std::int16_t>(variable, values);
    case MAT_C_UINT16:
      return convert_mat_data<std::uint16_t>(variable, values);
    case MAT_C_INT32:
      return convert_mat_data<std::int32_t>(variable, values);
    case MAT_C_UINT32:
      return convert_mat_data<std::uint32_t>(variable, values);
    case MAT_C_INT64:
      return convert_mat_data<std::int64_t>(variable, values);
    default:
      return convert_mat_data<std::uint64_t>(variable, values);
  }
}

bool is_real_matrix(const matvar_t& variable) {
  return variable.class_type >= MAT_C_DOUBLE && variable.class_type <= MAT_C_UINT64 &&
         variable.isComplex == 0 && variable.rank == 2 && variable.dims != nullptr;
}

bool is_single_structure(const matvar_t& variable) {
  return variable.class_type == MAT_C_STRUCT && variable.rank == 2 && variable.dims != nullptr &&
         variable.dims[0] == 1 && variable.dims[1] == 1;
}

// Calls `visit` with each variable that is not a structure, and its full name.
template <class Visit>
void visit_fields(matvar_t& variable, const std::string& name, int depth, const Visit& visit) {
  if (!is_single_structure(variable) || depth > 8) {
    visit(variable, name);
    return;
  }
  char* const* fields = Mat_VarGetStructFieldnames(&variable);
  for (unsigned k = 0; fields != nullptr && k < Mat_VarGetNumberOfFields(&variable); ++k) {
    if (matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, k, 0); field && fields[k]) {
      visit_fields(*field, text(name, ".", printable(fields[k])), depth + 1, visit);
    }
  }
}

// Before any data are read. Compression shrinks by 1032 at most, and a value takes a byte.
void check_mat_size(const matvar_t& variable, const std::string& name, std::uint64_t file_size) {
  double count = 1;
  for (int k = 0; k < variable.rank && variable.dims != nullptr; ++k) {
    count *= static_cast<double>(variable.dims[k]);
  }
  if (variable.class_type != MAT_C_SPARSE &&
      count > std::min<double>(limits::rows, 1032.0 * file_size)) {
    refuse("the variable ", name, " claims ", count,
           " values, more than the file can hold or the limit of ", limits::rows);
  }
}

void collect_variable(const matvar_t& variable, const std::string& name, MatContents& contents) {
  if (!is_real_matrix(variable)) {
    contents.others.push_back(name);
    return;
  }
  Matrix values(variable.dims[0], variable.dims[1]);
  check_matio(values.values.empty() ||
              (variable.data != nullptr && convert_mat_class(variable, values)));
  contents.variables.push_back({name, std::move(values)});
}

}  // namespace

bool is_mat_file(const InputFile& file) {
  const std::string_view start = file.start();
  if (start.size() >= 128 && (start.substr(126, 2) == "IM" || start.substr(126, 2) == "MI")) {
    return start[124] == 0 || start[125] == 0;
  }
  // Level 4 has no signature, but starts with a small binary number.
  return lower_case(file.name()).ends_with(".mat") && start.size() > 20 &&
         std::count(start.begin(), start.begin() + 20, '\0') > 11;
}

MatContents read_mat_file(const InputFile& file) {
  if (file.regular_path().empty()) {
    refuse("a .mat file cannot come through a pipe; give its name");
  }
  matio_complaint.clear();
  Mat_LogInitFunc("imrep", note_matio_complaint);
  const std::unique_ptr<mat_t, int (*)(mat_t*)> mat(
      Mat_Open(file.regular_path().c_str(), MAT_ACC_RDONLY), Mat_Close);
  check_matio(mat != nullptr);
  const std::uint64_t size = std::filesystem::file_size(file.regular_path());
  if (Mat_GetVersion(mat.get()) == MAT_FT_MAT5) {
    check_mat_length(file, size);
  }
  MatContents contents;
  using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;
  while (const Variable variable{Mat_VarReadNextInfo(mat.get()), Mat_VarFree}) {
    const std::string name = printable(variable->name != nullptr ? variable->name : "");
    if (name.empty()) {
      continue;  // the hidden storage of objects
    }
    if (is_real_matrix(*variable) || is_single_structure(*variable)) {
      visit_fields(*variable, name, 0, [&](const matvar_t& field, const std::string& path) {
        check_mat_size(field, path, size);
      });
      check_matio(Mat_VarReadDataAll(mat.get(), variable.get()) == 0);
    }
    visit_fields(*variable, name, 0, [&](const matvar_t& field, const std::string& path) {
      collect_variable(field, path, contents);
    });
  }
  check_matio(true);
  return contents;
}

}  // namespace imrep::cli
