#pragma once

#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep::capi {

// A record with the model's channels, in which values may be missing.
inline Record read_record_for(const Model& model, std::int64_t samples, const double* t, double dt,
                              const double* u, std::int64_t ldu, const double* y,
                              std::int64_t ldy) {
  const arma::uword rows = checked_size(samples, "samples", 1, limits::samples);
  return {read_clock(rows, t, dt),
          read_matrix(u, ldu, rows, model.system.inputs(), "u", Missing::allowed),
          read_matrix(y, ldy, rows, model.system.outputs(), "y", Missing::allowed)};
}

}  // namespace imrep::capi
