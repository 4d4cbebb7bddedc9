// The spikes, dropouts and shifts in an output, or in what a model leaves of it.
#pragma once

#include "identify/screen/edits.hpp"

namespace imrep {

// Takes them out of one trace, the largest first, so that none hides another.
class GlitchSieve {
 public:
  // The `inputs` reach the output after so many `lags`, in rows. `readings` is given where the
  // trace is a residual of those.
  GlitchSieve(const Channel& channel, Trace trace, const arma::mat& inputs, arma::uvec lags,
              const Trace* readings = nullptr);

  const Trace& trace() const { return trace_; }

  // Those that stand out, and that no move of an input accounts for.
  std::vector<arma::uword> jumps() const;

  // Excursions have no `kind`. A verdict against nearly all of a channel is a mistake, and refused.
  bool omit(const char* kind, const std::vector<Readings>& parts, Edits& edits);

  void omit_excursions(Edits& edits);
  void omit_bursts(double signal, Edits& edits);  // the standard deviation of the response
  void add_shifts(Edits& edits) const;

 private:
  double least_jump() const;
  bool is_in_readings(arma::uword i) const;

  Channel channel_;
  Trace trace_;
  const arma::mat& inputs_;
  arma::uvec lags_;
  const Trace* readings_;
};

}  // namespace imrep
