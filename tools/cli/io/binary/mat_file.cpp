#include "io/binary/mat_file.hpp"

#include <filesystem>

#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "io/text/unicode.hpp"
#include "io/text/words.hpp"

#ifdef IMREP_HAS_MAT
#include <matio.h>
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

std::string MatContents::passed_over() const {
  std::vector<std::string> all;
  for (const auto* list : {&objects, &others}) {
    std::ranges::transform(*list, std::back_inserter(all),
                           [](auto& one) { return text(one.first, " (", one.second, ")"); });
  }
  std::ranges::transform(damaged, std::back_inserter(all),
                         [](auto& name) { return name + " (damaged)"; });
  return join(all);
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

// The classes from MAT_C_DOUBLE on are in the order of the types.
template <class... Numbers>
bool convert_mat_data(const matvar_t& variable, std::vector<double>& values) {
  int kind = MAT_C_DOUBLE;
  return ((kind++ == variable.class_type && variable.nbytes >= values.size() * sizeof(Numbers) &&
           std::copy_n(static_cast<const Numbers*>(variable.data), values.size(), values.data())) ||
          ...);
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

// Only what is used is read, so that an object in a structure spoils no other field.
class MatWalk {
 public:
  MatWalk(const std::string& path, MatContents& contents)
      : contents_(contents), size_(std::filesystem::file_size(path)) {
    matio_complaint.clear();
    Mat_LogInitFunc("imrep", note_matio_complaint);
    file_.reset(Mat_Open(path.c_str(), MAT_ACC_RDONLY));
    check_matio(file_ != nullptr);
  }

  void collect_all() {
    using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;
    while (const Variable variable{Mat_VarReadNextInfo(file_.get()), Mat_VarFree}) {
      collect(*variable, printable(variable->name != nullptr ? variable->name : ""), "");
    }
    check_matio(true);
  }

 private:
  void collect(matvar_t& variable, const std::string& name, const std::string& scope) {
    constexpr int deepest = 8;
    if (std::ranges::any_of(contents_.objects,
                            [&](auto& object) { return object.first == name; })) {
      return;
    }
    if (!is_structure(variable) || element_count(variable) != 1 ||
        std::ranges::count(name, '.') > deepest) {
      collect_matrix(variable, {name, scope, {}, {}});
      return;
    }
    char* const* fields = Mat_VarGetStructFieldnames(&variable);
    const unsigned count = fields && variable.data ? Mat_VarGetNumberOfFields(&variable) : 0;
    for (unsigned k = 0; k < count; ++k) {
      matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, k, 0);
      if (field != nullptr && fields[k] != nullptr &&
          !(std::string_view(fields[k]) == "signals" && collect_signals(*field, name))) {
        collect(*field, text(name, ".", printable(fields[k])), name);
      }
    }
  }

  // Simulink's form is signals(k).values and signals(k).label, beside the time.
  bool collect_signals(matvar_t& signals, const std::string& scope) {
    const std::size_t count = is_structure(signals) ? element_count(signals) : 0;
    if (count == 0 || count > limits::columns || signals.data == nullptr ||
        Mat_VarGetStructFieldByName(&signals, "values", 0) == nullptr) {
      return false;
    }
    for (std::size_t k = 0; k < count; ++k) {
      const std::string label(trimmed(text_of(Mat_VarGetStructFieldByName(&signals, "label", k))));
      const std::string own = label.empty() && count > 1 ? text("signal", k + 1) : label;
      if (matvar_t* values = Mat_VarGetStructFieldByName(&signals, "values", k)) {
        collect_matrix(*values, {own.empty() ? scope : text(scope, ".", own), scope, {}, {}});
      }
    }
    return true;
  }

  // False if it is empty. A value takes a byte, and only HDF5 is still compressed, by 1032 at most.
  bool load(matvar_t& variable) {
    const std::size_t count = variable.dims != nullptr ? element_count(variable) : 0;
    const double room = size_ * (Mat_GetVersion(file_.get()) == MAT_FT_MAT73 ? 1032.0 : 1);
    if (count > std::min<double>(limits::rows, room)) {
      refuse("a variable claims ", count, " values, more than the file can hold or the limit of ",
             limits::rows);
    }
    check_matio(count == 0 ||
                (Mat_VarReadDataAll(file_.get(), &variable) == 0 && variable.data != nullptr));
    return count > 0;
  }

  std::string text_of(matvar_t* variable) {
    if (variable == nullptr || variable->class_type != MAT_C_CHAR || !load(*variable)) {
      return {};
    }
    std::string utf8(static_cast<const char*>(variable->data), variable->nbytes);
    if (variable->data_size == 2) {
      utf8 = to_utf8({static_cast<const char16_t*>(variable->data), variable->nbytes / 2});
    }
    return printable(utf8);
  }

  void collect_matrix(matvar_t& variable, MatVariable named) {
    if (const std::string_view kind = other_kind(variable); !kind.empty()) {
      contents_.others.emplace_back(named.name, kind);
      return;
    }
    const bool filled = load(variable);
    const std::vector<std::size_t> sides = matrix_sides(variable);
    named.values = Matrix(sides[0], sides[1]);
    std::vector<double>& values = named.values.values;
    check_matio(!filled ||
                convert_mat_data<double, float, int8_t, uint8_t, int16_t, uint16_t, int32_t,
                                 uint32_t, int64_t, uint64_t>(variable, values));
    if (variable.class_type >= MAT_C_INT64 &&
        std::ranges::all_of(values, [](double x) { return x > 0 && x < 0x1p63; })) {
      const auto* first = static_cast<const std::int64_t*>(variable.data);
      named.exact.assign(first, first + values.size());
    }
    contents_.variables.push_back(std::move(named));
  }

  MatContents& contents_;
  std::uint64_t size_;
  std::unique_ptr<mat_t, int (*)(mat_t*)> file_{nullptr, Mat_Close};
};

}  // namespace

MatContents read_mat_file(const InputFile& file) {
  if (file.regular_path().empty()) {
    refuse("a .mat file cannot come through a pipe; give its name");
  }
  MatContents contents;
  read_in_parts(
      file, [&](auto& path) { MatWalk(path, contents).collect_all(); }, contents);
  if (contents.variables.empty() && !contents.damaged.empty()) {
    refuse("the .mat file is damaged: ", join(contents.damaged), " cannot be read");
  }
  return contents;
}

#else

MatContents read_mat_file(const InputFile& /*file*/) {
  refuse("this imrep was built without matio, which .mat files need");
}

#endif

}  // namespace imrep::cli
