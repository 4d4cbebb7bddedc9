#include "identify/ladder/direct.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "identify/ladder/jet_model.hpp"
#include "identify/ladder/ladder_search.hpp"
#include "identify/ladder/mode_evidence.hpp"
#include "identify/subspace/window_lengths.hpp"
#include "linalg/dense.hpp"
#include "model/simulate/validation.hpp"
#include "signal/gramian/uniform_pieces.hpp"
#include "signal/record/decimator.hpp"

namespace imrep {
namespace {

// In steps: the one asked for, or from about 10 samples to half of the longest piece.
std::vector<std::size_t> direct_windows(const UniformPieces& data, const IdentifySettings& settings,
                                        uword levels) {
  const uword longest = data.longest();
  if (settings.window) {
    const double steps = std::round(*settings.window / data.step);
    require(steps >= 2, Status::insufficient_data, "the window ", to_text(*settings.window),
            " is shorter than two steps of ", to_text(data.step));
    require(steps < longest, Status::insufficient_data, "the window ", to_text(*settings.window),
            " is longer than the longest run of data without a gap, ",
            to_text((longest - 1) * data.step));
    return {static_cast<std::size_t>(steps)};
  }
  constexpr uword shortest = 10;
  const double last = std::max<uword>(longest / 2, 1);
  const double first = std::min<double>(std::max(shortest, levels - 1), last);
  // Three rungs to two octaves, unless a long record has so many that one each will do.
  constexpr double widest_dense_ladder = 1024;
  return window_lengths(first, last, last > widest_dense_ladder * first ? 2 : std::cbrt(4.0));
}

void decimate_pieces(UniformPieces& data) {
  data.step *= Decimator::factor;
  for (Record& piece : data.pieces) {
    piece.inputs = Decimator().push(piece.inputs);
    piece.outputs = Decimator().push(piece.outputs);
    piece.clock = Clock(piece.inputs.n_rows, data.step);
  }
}

// Very long windows are taken from decimated signals, which keeps their taps small.
std::vector<Gramian> direct_rungs(UniformPieces data, const IdentifySettings& settings,
                                  uword outputs) {
  constexpr uword longest_taps = 8192;
  const uword levels = levels_for(highest_jet_order(settings, outputs), outputs);
  const std::vector<std::size_t> windows = direct_windows(data, settings, levels);
  std::vector<Gramian> rungs;
  uword decimation = 1;
  for (const uword window : windows) {
    settings.progress.report(1.0 * rungs.size() / windows.size(), "forming Gramians");
    for (; window / decimation > longest_taps; decimation *= Decimator::factor) {
      decimate_pieces(data);
    }
    Gramian gramian = gramian_of(data, jet_design((window + decimation / 2) / decimation, levels,
                                                  settings.alpha, decimation));
    if (gramian.jets() > 0) {
      rungs.push_back(std::move(gramian));
    }
  }
  require(!rungs.empty(), Status::insufficient_data, "the window leaves no room for a jet");
  const uword reach = (rungs.back().design().levels - 1) * outputs;
  require(settings.order.value_or(1) <= reach && reach > 0, Status::no_solution, "order ",
          std::max<uword>(settings.order.value_or(1), 1),
          " needs more derivatives than this window and alpha give; ", "they allow order ", reach,
          " at most");
  return rungs;
}

// The free-running error on the records as they were measured.
class FreeRun {
 public:
  FreeRun(const Dataset& data, const IdentifySettings& settings)
      : data_(&data), delay_(settings.delay.value_or(arma::zeros(data.input_names.size()))) {}

  // A model that is too unstable to run free gets no misfit.
  void operator()(JetCandidate& candidate) const {
    Model model;
    model.system = candidate.plant.system;
    model.input_offset = candidate.plant.input_offset;
    model.output_offset = candidate.plant.output_offset;
    model.input_delay = delay_;
    model.hold = candidate.hold;
    std::vector<Sums> sums(model.system.outputs());
    for (const Record& record : data_->records) {
      const Validation validation = validate(model, record);
      if (validation.predictor) {
        return;
      }
      for (uword j = 0; j < sums.size(); ++j) {
        sums[j].add(record.outputs.unsafe_col(j), validation.response.outputs.unsafe_col(j));
      }
    }
    Misfit misfit{0, 0};
    double fit = 0;
    for (const Sums& sum : sums) {
      constexpr double exact = 1e-10;  // squared; below it, errors are those of arithmetic
      const double share = sum.squares / (sum.measured.var(1) * sum.measured.count());
      misfit.value += std::log(share + exact) / sums.size();
      misfit.count += sum.independent();
      fit += fit_percent(std::sqrt(share), 1) / sums.size();
    }
    if (std::isfinite(misfit.value)) {
      candidate.simulated = misfit;
      candidate.fit = fit;
    }
  }

 private:
  struct Sums {
    arma::running_stat<double> measured;
    double squares = 0;
    double products = 0;  // of neighbouring errors

    void add(const arma::vec& outputs, const arma::vec& simulated) {
      double before = 0;
      for (uword k = 0; k < outputs.n_elem; ++k) {
        const double error = outputs[k] - simulated[k];
        if (!std::isnan(error)) {
          measured(outputs[k]);
          squares += error * error;
          products += error * before;
          before = error;
        }
      }
    }

    // Samples over the errors' correlation time. The cap stands for the method's own inaccuracy,
    // which more samples do not remove.
    double independent() const {
      const double correlation = products > 0 ? products / squares : 0;
      const double count = measured.count();
      constexpr double cap = 5000;
      return std::min(count * (1 - correlation) / (1 + correlation), cap);
    }
  };

  const Dataset* data_;
  arma::vec delay_;
};

// A free run favours a lasting mode, whose initial state fits a drift or a hum. A given window sees
// too little of such a mode, so the evidence comes from the whole ladder all the same.
void test_lasting_modes(const Dataset& data, IdentifySettings settings, JetCandidate& candidate) {
  double duration = 0;
  for (const Record& record : data.records) {
    duration += record.clock.duration();
  }
  // With both given, this is the paper's route and nothing is chosen.
  if ((settings.order && settings.window) || !has_lasting_mode(candidate.plant.system, duration)) {
    return;
  }
  settings.window.reset();
  settings.progress = {};
  UniformPieces pieces = uniform_pieces(data, candidate.hold, settings.delay.value_or(arma::vec()));
  const double step = pieces.step;
  const std::vector<Gramian> rungs =
      direct_rungs(std::move(pieces), settings, data.output_names.size());
  if (keep_earned_modes(rungs, step, duration, settings, candidate)) {
    candidate.fit = arma::datum::nan;
    unless_singular([&] { FreeRun(data, settings)(candidate); });
  }
}

}  // namespace

Model identify_direct(const Dataset& data, const IdentifySettings& settings) {
  const uword samples = total_samples(data);
  constexpr uword simulated_per_order = 300'000;
  const Simulator simulator{FreeRun(data, settings),
                            simulated_per_order / (samples * data.output_names.size())};
  const arma::vec delay = settings.delay.value_or(arma::vec());
  std::vector<JetCandidate> candidates;
  double step = 0;
  for (std::vector<Hold> holds = open_holds(settings); !holds.empty();) {
    UniformPieces pieces = uniform_pieces(data, holds.front(), delay);
    require(!pieces.pieces.empty(), Status::insufficient_data,
            "too few samples: no two in a row are free of missing values");
    step = pieces.step;
    // One ladder serves every hold, unless the hold went into interpolating the inputs.
    const auto end = pieces.resampled || arma::any(delay) ? holds.begin() + 1 : holds.end();
    const std::vector<Gramian> rungs =
        direct_rungs(std::move(pieces), settings, data.output_names.size());
    std::ranges::move(search_ladder(rungs, step, settings, {holds.begin(), end}, simulator),
                      std::back_inserter(candidates));
    holds.erase(holds.begin(), end);
  }
  require(!candidates.empty(), Status::insufficient_data, "too few samples without a gap for ",
          settings.order ? text("order ", *settings.order) : "any model",
          settings.window ? "; try a shorter window" : "");
  const arma::vec scores = scores_of(candidates);
  test_lasting_modes(data, settings, candidates[scores.index_min()]);
  Model model = chosen_model(candidates, scores, settings);
  model.input_names = data.input_names;
  model.output_names = data.output_names;
  model.origin.method = "direct";
  model.origin.sample_time = step;
  model.origin.samples = samples;
  return model;
}

}  // namespace imrep
