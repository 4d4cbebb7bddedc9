#include "capi/arguments.hpp"

#include <algorithm>
#include <cmath>

#include "signal/record/channel_names.hpp"

namespace imrep::capi {
namespace {

using arma::uword;

void check_leading_dimension(std::int64_t ld, uword rows, std::string_view name) {
  require(ld >= 0 && static_cast<uword>(ld) >= rows, Status::invalid_argument,
          "the leading dimension of ", name, " is ", ld, ", less than its ", rows, " rows");
  constexpr std::int64_t largest = std::int64_t{1} << 40;
  require(ld <= largest, Status::invalid_argument, "the leading dimension of ", name, " is ", ld,
          ", more than any array has");
}

}  // namespace

std::string_view required_text(const char* pointer, std::string_view name) {
  return &required(pointer, name);
}

uword checked_size(std::int64_t size, std::string_view name, std::int64_t least,
                   std::int64_t most) {
  require(size >= least, Status::invalid_argument, name, " is ", size, " but must be at least ",
          least);
  require(size <= most, Status::limit_exceeded, name, " is ", size, ", past the limit of ", most);
  return static_cast<uword>(size);
}

uword checked_index(std::int64_t index, std::string_view name, uword count) {
  require(index >= 0 && static_cast<uword>(index) < count, Status::invalid_argument, name, " is ",
          index, " but must be at least 0 and less than ", count);
  return static_cast<uword>(index);
}

double checked_finite(double value, std::string_view name) {
  require(std::isfinite(value), Status::invalid_argument, name, " is NaN or Inf");
  return value;
}

double checked_positive(double value, std::string_view name) {
  require(checked_finite(value, name) > 0, Status::invalid_argument, name, " is ", value,
          " but must be positive");
  return value;
}

void set_channel_name(std::vector<std::string>& inputs, std::vector<std::string>& outputs,
                      std::int64_t channel, const char* name) {
  const uword index = checked_index(channel, "channel", inputs.size() + outputs.size());
  (index < inputs.size() ? inputs[index] : outputs[index - inputs.size()]) =
      checked_name(required_text(name, "name"));
}

Clock read_clock(uword samples, const double* t, double dt) {
  if (t != nullptr) {
    require(dt == 0, Status::invalid_argument, "dt must be 0 where t is given");
    return Clock::from_stamps(t, samples);
  }
  checked_positive(dt, "dt (t is NULL)");
  checked_finite(dt * samples, "dt times the number of samples");
  return {samples, dt};
}

arma::mat read_matrix(const double* values, std::int64_t ld, uword rows, uword columns,
                      std::string_view name, Missing missing) {
  if (rows == 0 || columns == 0) {
    return arma::mat(rows, columns);
  }
  required(values, name);
  check_leading_dimension(ld, rows, name);
  arma::mat result(rows, columns, arma::fill::none);
  for (uword j = 0; j < columns; ++j) {
    const double* column = values + j * static_cast<uword>(ld);
    const double* bad = std::find_if(column, column + rows, [&](double value) {
      return missing == Missing::allowed ? std::isinf(value) : !std::isfinite(value);
    });
    if (bad != column + rows) {
      fail(Status::invalid_data, name, " holds ", std::isinf(*bad) ? "Inf" : "NaN", " in row ",
           bad - column + 1, ", column ", j + 1);
    }
    std::copy_n(column, rows, result.colptr(j));
  }
  return result;
}

arma::vec read_vector(const double* values, uword size, std::string_view name) {
  return read_matrix(values, static_cast<std::int64_t>(size), size, 1, name);
}

void check_target(const double* target, std::int64_t ld, uword rows, std::string_view name) {
  if (target != nullptr) {
    check_leading_dimension(ld, rows, name);
  }
}

void write_matrix(const arma::mat& source, double* target, std::int64_t ld, std::string_view name) {
  check_target(target, ld, source.n_rows, name);
  for (uword j = 0; target != nullptr && source.n_rows > 0 && j < source.n_cols; ++j) {
    std::copy_n(source.colptr(j), source.n_rows, target + j * static_cast<uword>(ld));
  }
}

void write_vector(const arma::vec& source, double* target) {
  if (target != nullptr) {
    std::copy(source.begin(), source.end(), target);
  }
}

void write_complex(const arma::cx_vec& source, double* real, double* imaginary) {
  write_vector(arma::real(source), real);
  write_vector(arma::imag(source), imaginary);
}

void write_polynomial(const arma::cube& source, double* target, std::int64_t ld,
                      std::string_view name) {
  write_matrix(arma::mat(source.memptr(), source.n_rows, source.n_cols * source.n_slices), target,
               ld, name);
}

void write_warning(const Warnings& warnings, std::int64_t index, const char** code,
                   const char** message) {
  const Warning& warning = warnings[checked_index(index, "index", warnings.size())];
  store(code, warning.code.c_str());
  store(message, warning.message.c_str());
}

}  // namespace imrep::capi
