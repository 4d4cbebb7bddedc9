// Checks and copies of the caller's arguments. Each takes the argument's name for its message.
#pragma once

#include <armadillo>
#include <cstdint>
#include <memory>
#include <string_view>

#include "base/error.hpp"
#include "base/warning.hpp"
#include "signal/record/clock.hpp"

namespace imrep::capi {

template <class Object>
Object& required(Object* pointer, std::string_view name) {
  require(pointer != nullptr, Status::invalid_argument, name, " is NULL");
  return *pointer;
}

std::string_view required_text(const char* pointer, std::string_view name);

// Stores an output that the caller may decline with NULL.
template <class Target, class Value>
void store(Target* target, const Value& value) {
  if (target != nullptr) {
    *target = static_cast<Target>(value);
  }
}

// Sets *result to a new handle around what `make` returns, or to NULL if that throws.
template <class Handle, class Make>
void create(Handle** result, std::string_view name, Make&& make) {
  required(result, name) = nullptr;
  *result = new Handle{make()};
}

// Below `least` is invalid_argument; above `most` is limit_exceeded.
arma::uword checked_size(std::int64_t size, std::string_view name, std::int64_t least,
                         std::int64_t most);
arma::uword checked_index(std::int64_t index, std::string_view name, arma::uword count);
double checked_finite(double value, std::string_view name);
double checked_positive(double value, std::string_view name);

// Names a channel, counted through the inputs and then the outputs.
void set_channel_name(std::vector<std::string>& inputs, std::vector<std::string>& outputs,
                      std::int64_t channel, const char* name);

// Stamps `t`, or where that is NULL the uniform step `dt`.
Clock read_clock(arma::uword samples, const double* t, double dt);

enum class Missing { refused, allowed };  // NaN; Inf is always refused

arma::mat read_matrix(const double* values, std::int64_t ld, arma::uword rows, arma::uword columns,
                      std::string_view name, Missing missing = Missing::refused);
arma::vec read_vector(const double* values, arma::uword size, std::string_view name);

// The writers do nothing where the target is NULL. Check every leading dimension with
// check_target before the first write, so that a refused call writes nothing.
void check_target(const double* target, std::int64_t ld, arma::uword rows, std::string_view name);
void write_matrix(const arma::mat& source, double* target, std::int64_t ld, std::string_view name);
void write_vector(const arma::vec& source, double* target);
void write_complex(const arma::cx_vec& source, double* real, double* imaginary);

// The slices side by side: [M0 M1 ...].
void write_polynomial(const arma::cube& source, double* target, std::int64_t ld,
                      std::string_view name);

void write_warning(const Warnings& warnings, std::int64_t index, const char** code,
                   const char** message);

}  // namespace imrep::capi
