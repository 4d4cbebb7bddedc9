#include "io/binary/mat_file.hpp"

#include "io/text/messages.hpp"
#include "io/text/words.hpp"

#ifdef IMREP_HAS_MAT
#include <matio.h>
#include <unicode/unistr.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <memory>

#include "io/text/limits.hpp"
#endif

namespace imrep::cli {

bool is_mat_file(const InputFile& file) {
  const std::string_view start = file.start();
  if (start.size() >= 128 && (start.substr(126, 2) == "IM" || start.substr(126, 2) == "MI")) {
    return start[124] == 0 || start[125] == 0;
  }
  // Level 4 has no signature, but starts with a small binary number.
  return lower_case(file.name()).ends_with(".mat") && start.size() > 20 &&
         std::count(start.begin(), start.begin() + 20, '\0') > 11;
}

#ifdef IMREP_HAS_MAT

namespace {

// matio reports some damage only to its log, which would otherwise be printed.
std::string matio_complaint;

// The message is const from matio 1.5.27 on.
template <class Character>
void note_matio_complaint(int level, Character* message) {
  if (level <= MATIO_LOG_LEVEL_WARNING && matio_complaint.empty()) {
    matio_complaint = printable(message);
  }
}

void check_matio(bool succeeded) {
  if (!succeeded || !matio_complaint.empty()) {
    refuse("the .mat file is damaged", matio_complaint.empty() ? "" : ": ", matio_complaint);
  }
}

// matio fills what is cut off with zeros, and allocates whatever a length or a size claims. So the
// elements of a level-5 file are measured first, as far as they are not compressed.
class MatElements {
 public:
  explicit MatElements(const InputFile& file)
      : big_endian_(file.start().substr(126, 2) == "MI"),
        stream_(file.regular_path(), std::ios::binary) {}

  void check(std::uint64_t at, std::uint64_t end, int depth) {
    constexpr int deepest = 64;
    const std::uint64_t room = end - at;
    bool has_children = false;
    for (int k = 0; at + 8 <= end; ++k) {
      const std::uint64_t type = word(at);
      const std::uint64_t length = type > 0xFFFF ? 0 : word(at + 4);  // or it lies in its tag
      at += 8;
      if (length > end - at || depth > deepest) {
        refuse("the .mat file is ", depth == 0 ? "cut short" : "damaged");
      }
      if (type == MAT_T_MATRIX) {
        check(at, at + length, depth + 1);
      } else if (depth > 0 && k == 0) {  // a matrix starts with its class, and then its sides
        const std::uint64_t kind = word(at) & 0xFFU;
        has_children = kind == MAT_C_CELL || kind == MAT_C_STRUCT;
      } else if (k == 1 && has_children && product(at, length / 4) > room) {
        refuse("the .mat file is damaged");
      }
      at += depth == 0 ? length : (length + 7) / 8 * 8;
    }
  }

 private:
  std::uint64_t word(std::uint64_t at) {
    std::array<char, 4> bytes{};
    stream_.seekg(at).read(bytes.data(), bytes.size());
    std::uint64_t value = 0;
    for (int k = 0; k < 4; ++k) {
      value = 256 * value + static_cast<unsigned char>(bytes[big_endian_ ? k : 3 - k]);
    }
    return value;
  }

  double product(std::uint64_t at, std::uint64_t words) {
    double result = 1;
    for (std::uint64_t k = 0; k < words; ++k) {
      result *= word(at + 4 * k);
    }
    return result;
  }

  bool big_endian_;
  std::ifstream stream_;
};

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

// Simulink logs a scalar signal as 1 x 1 x N, so sides of length 1 do not count.
std::vector<std::size_t> matrix_sides(const matvar_t& variable) {
  std::vector<std::size_t> sides(variable.dims, variable.dims + variable.rank);
  if (sides.size() > 2) {
    std::erase(sides, 1);
  }
  sides.resize(std::max<std::size_t>(sides.size(), 2), 1);
  return sides;
}

std::size_t element_count(const matvar_t& variable) {
  double count = 1;
  for (const std::size_t side : matrix_sides(variable)) {
    count *= static_cast<double>(side);
  }
  return static_cast<std::size_t>(std::min(count, 1e18));
}

// Why the variable is not a real matrix; or empty.
std::string_view other_kind(const matvar_t& variable) {
  if (variable.dims == nullptr) {
    return "an object";
  }
  switch (variable.class_type) {
    case MAT_C_EMPTY:
      return element_count(variable) == 0 ? "empty" : "of a class that matio cannot read";
    case MAT_C_CELL:
      return "a cell array";
    case MAT_C_STRUCT:
      return element_count(variable) == 1 ? "nested too deeply" : "an array of structures";
    case MAT_C_CHAR:
      return "text";
    case MAT_C_SPARSE:
      return "sparse";
    default:
      return variable.class_type < MAT_C_DOUBLE || variable.class_type > MAT_C_UINT64 ? "an object"
             : variable.isComplex != 0                                                ? "complex"
             : matrix_sides(variable).size() > 2 ? "over two dimensions"
                                                 : "";
  }
}

bool is_structure(const matvar_t& variable) {
  return variable.class_type == MAT_C_STRUCT && variable.dims != nullptr;
}

std::string mat_text(const matvar_t* variable) {
  if (variable == nullptr || variable->class_type != MAT_C_CHAR || variable->data == nullptr) {
    return {};
  }
  const std::string_view bytes(static_cast<const char*>(variable->data), variable->nbytes);
  if (variable->data_size != 2) {
    return printable(bytes);
  }
  std::string utf8;
  return printable(
      icu::UnicodeString(static_cast<const char16_t*>(variable->data), bytes.size() / 2)
          .toUTF8String(utf8));
}

// Simulink's form is signals(k).values and signals(k).label, beside the time.
template <class Visit>
bool visit_signals(matvar_t& signals, const std::string& scope, const Visit& visit) {
  const auto field = [&](const char* name, std::size_t k) {
    return Mat_VarGetStructFieldByName(&signals, name, k);
  };
  const std::size_t count = is_structure(signals) ? element_count(signals) : 0;
  if (count == 0 || count > limits::columns || signals.data == nullptr || !field("values", 0)) {
    return false;
  }
  for (std::size_t k = 0; k < count; ++k) {
    const std::string label(trimmed(mat_text(field("label", k))));
    if (const matvar_t* values = field("values", k)) {
      visit(*values,
            !label.empty() ? text(scope, ".", label)
            : count == 1   ? scope
                           : text(scope, ".signal", k + 1),
            scope);
    }
  }
  return true;
}

// Calls `visit` with each variable that is not a structure, its full name and its scope.
template <class Visit>
void visit_fields(matvar_t& variable, const std::string& name, const std::string& scope,
                  const Visit& visit) {
  constexpr int deepest = 8;
  if (!is_structure(variable) || element_count(variable) != 1 ||
      std::count(name.begin(), name.end(), '.') > deepest) {
    visit(variable, name, scope);
    return;
  }
  char* const* fields = Mat_VarGetStructFieldnames(&variable);
  const unsigned count = fields && variable.data ? Mat_VarGetNumberOfFields(&variable) : 0;
  for (unsigned k = 0; k < count; ++k) {
    matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, k, 0);
    if (field != nullptr && fields[k] != nullptr &&
        !(std::string_view(fields[k]) == "signals" && visit_signals(*field, name, visit))) {
      visit_fields(*field, text(name, ".", printable(fields[k])), name, visit);
    }
  }
}

// Before any data are read. Compression shrinks by 1032 at most, and a value takes a byte.
void check_mat_size(const matvar_t& variable, const std::string& name, std::uint64_t file_size) {
  const std::size_t count = variable.dims != nullptr ? element_count(variable) : 0;
  if (variable.class_type != MAT_C_SPARSE &&
      count > std::min<double>(limits::rows, 1032.0 * file_size)) {
    refuse("the variable ", name, " claims ", count,
           " values, more than the file can hold or the limit of ", limits::rows);
  }
}

void collect_variable(const matvar_t& variable, MatVariable named, MatContents& contents) {
  if (const std::string_view kind = other_kind(variable); !kind.empty()) {
    contents.others.push_back(text(named.name, " (", kind, ")"));
    return;
  }
  const std::vector<std::size_t> sides = matrix_sides(variable);
  named.values = Matrix(sides[0], sides[1]);
  const std::vector<double>& values = named.values.values;
  check_matio(values.empty() ||
              (variable.data != nullptr && convert_mat_class(variable, named.values)));
  if (variable.class_type >= MAT_C_INT64 &&
      std::all_of(values.begin(), values.end(), [](double x) { return x > 0 && x < 0x1p63; })) {
    const auto* first = static_cast<const std::int64_t*>(variable.data);
    named.exact.assign(first, first + values.size());
  }
  contents.variables.push_back(std::move(named));
}

}  // namespace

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
    MatElements(file).check(128, size, 0);
  }
  MatContents contents;
  using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;
  while (const Variable variable{Mat_VarReadNextInfo(mat.get()), Mat_VarFree}) {
    const std::string name = printable(variable->name != nullptr ? variable->name : "");
    if (name.empty()) {
      continue;  // the hidden storage of objects
    }
    if (other_kind(*variable).empty() ||
        (is_structure(*variable) && element_count(*variable) == 1)) {
      visit_fields(*variable, name, "", [&](auto& field, const auto& path, const auto& /*scope*/) {
        check_mat_size(field, path, size);
      });
      check_matio(Mat_VarReadDataAll(mat.get(), variable.get()) == 0);
    }
    visit_fields(*variable, name, "", [&](auto& field, const auto& path, const auto& scope) {
      collect_variable(field, {path, scope, {}, {}}, contents);
    });
  }
  check_matio(true);
  return contents;
}

#else

MatContents read_mat_file(const InputFile& /*file*/) {
  refuse("this imrep was built without matio, which .mat files need");
}

#endif

}  // namespace imrep::cli
