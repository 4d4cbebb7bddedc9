// Arguments that the Gramian and the stream share.
#pragma once

#include <cstdint>

#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "signal/gramian/gramian.hpp"

namespace imrep::capi {

// The range keeps the longest window and the fastest pole far from overflow.
inline double checked_step(double dt) {
  require(checked_positive(dt, "dt") >= 1e-100 && dt <= 1e100, Status::invalid_argument, "dt is ",
          dt, " but must be between 1e-100 and 1e100");
  return dt;
}

// The caller's signals in place, for accumulators that must not copy a long record.
inline SampleView read_view(arma::uword inputs, arma::uword outputs, std::int64_t samples,
                            const double* u, std::int64_t ldu, const double* y, std::int64_t ldy) {
  const arma::uword rows = checked_size(samples, "samples", 0, limits::samples);
  if (rows == 0) {
    return {};
  }
  check_target(&required(u, "u"), ldu, rows, "u");
  check_target(&required(y, "y"), ldy, rows, "y");
  return {
      rows, inputs, outputs, u, static_cast<arma::uword>(ldu), y, static_cast<arma::uword>(ldy)};
}

}  // namespace imrep::capi
