// Everything that a model file holds.
#pragma once

#include <armadillo>
#include <optional>
#include <string>
#include <vector>

#include "base/warning.hpp"
#include "model/system/state_space.hpp"
#include "signal/noise/bad_samples.hpp"
#include "signal/record/hold.hpp"

namespace imrep {

// The estimate's scatter, to first order. Let theta be [A B; C D] column by column, followed by
// the dead times. Then theta(entries) has the covariance factor * factor'; the rest is exact.
struct Uncertainty {
  arma::uvec entries;
  arma::mat factor;
};

// A plant with a dead time on each input.
struct DelayedPlant {
  StateSpace system;
  arma::vec delays;
};

// How wrong a model may be, beyond the scatter of its own parameters. Both parts may be empty.
struct Band {
  // Plants of other structures that the data do not reject. They mark the band's edge, which is at
  // two standard errors.
  std::vector<DelayedPlant> rivals;
  // What the record could not have shown, as the standard error of a response of unknown phase:
  // p x m for each of the rising angular frequencies. It is linear in log w between them, zero
  // below the first, and stays as it is beyond the last.
  arma::vec frequencies;
  arma::cube unseen;
};

// A static curve v = f(u) in front of an input, straight between its knots. The first and the last
// knot are the ends of the logged range, beyond which the end pieces go on. Its best straight line
// over the log is the identity, so that the model without it is the best linear one.
struct InputCurve {
  arma::vec input;   // rising; empty for no curve
  arma::vec effect;  // never falling

  bool empty() const { return input.empty(); }
};

// What the inputs do to one output, each after its own dead time. Where there is no path, that
// column of B and D is zero.
struct OutputPlant {
  StateSpace system;
  arma::vec delays;
  Uncertainty uncertainty;
  Band band;
};

// Why a model should not be acted on. All is empty for one that is reliable.
struct Verdict {
  std::string code;    // of the warning that has the details
  std::string reason;  // a clause, without a full stop
  std::string advice;  // the one thing to do about it, likewise

  bool reliable() const { return code.empty(); }
};

// The law u = kp e + ki (integral of e), e = set-point - y, that held a logged single loop.
struct RunningController {
  double kp = 0;
  double ki = 0;
};

// What the inputs do not explain, y = G u + v, in innovations form at the step `sample_time`:
//   z[k+1] = a z[k] + k e[k],  v[k] = c z[k] + e[k],  e white with that covariance.
// Both a and a - k c have their eigenvalues inside the unit circle, for a drift or a hum barely so.
// Beside an unstable plant, v has the disturbance's spectrum with the plant's poles mirrored.
struct Disturbance {
  double sample_time = 0;  // 0 where the disturbance is not known
  arma::mat a;             // no states for white noise
  arma::mat k;
  arma::mat c;
  arma::mat covariance;
};

// What a model of a named form gives up against the free model.
struct FormCost {
  std::string form;  // fopdt, sopdt or integrating; empty for a free model
  arma::uword free_order = 0;
  double free_fit = 0;  // percent
  double score = 0;     // the criterion less that of the free model
};

// A structure that the identification tried.
struct Candidate {
  arma::uword order = 0;
  Hold hold = Hold::zoh;
  bool feedthrough = false;
  arma::vec input_delay;
  double window = 0;  // of the differentiator that it started from; 0 if from another candidate
  double fit = 0;     // percent, mean over the outputs
  double score = 0;   // the criterion less that of the chosen candidate; lower is better
  bool chosen = false;
};

// How a model came from data. `method` is empty for one that did not.
struct Origin {
  std::string method;                  // auto, direct or stream
  std::vector<std::string> automatic;  // the options whose value the library chose
  double sample_time = 0;
  arma::uword samples = 0;
  double window = 0;
  arma::vec fit;    // percent per output, on the estimation data; empty if unknown
  arma::vec noise;  // standard deviation of the residual per output; empty if unknown
  std::vector<Candidate> candidates;
  std::vector<bool> at_rest;  // per record, whether it was taken to start at rest; empty if unknown
  arma::vec input_before;     // where the inputs rested before the records; empty if not given
  std::vector<BadSamples> bad_samples;
  FormCost form;
  arma::vec frequency_range;  // lowest and highest, angular, of a measured response; else empty
};

// As "order,hold".
inline std::string automatic_options_of(const Origin& origin) {
  std::string list;
  for (const std::string& option : origin.automatic) {
    list += (list.empty() ? "" : ",") + option;
  }
  return list;
}

// Labels for people, which change no number. One that is not known is empty.
struct UnitLabels {
  std::vector<std::string> channels;  // inputs first; it may end early
  std::string time;

  std::string of(std::size_t channel) const {
    return channel < channels.size() ? channels[channel] : "";
  }
};

struct Model {
  std::vector<std::string> input_names;
  std::vector<std::string> output_names;
  UnitLabels units;
  StateSpace system;
  arma::cube image;  // slice k is M_k, (m + p) x m, input rows first
  arma::vec input_offset;
  arma::vec output_offset;
  arma::vec input_delay;
  Hold hold = Hold::zoh;
  Warnings warnings;
  Uncertainty uncertainty;  // empty where none is known
  Band band;
  std::vector<InputCurve> curves;  // none, or one per input; input_offset counts behind them
  // None, or the exact plant of each output. Then `system` and `input_delay` approximate them.
  std::vector<OutputPlant> output_plants;
  Verdict verdict;
  std::optional<RunningController> running;
  Disturbance disturbance;
  Origin origin;
};

}  // namespace imrep
