#include "identify/loop/feedback.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "linalg/semidefinite.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr uword fewest_moves = 50;

// Writes the row of sample k: a move of the input, and then what may explain it.
using RowWriter = std::function<void(const Record& record, uword k, arma::rowvec& row)>;

// Evenly spread samples, and the input's largest move in each stride, which may be its only step.
// Rows in which nothing moves say nothing of a law.
arma::mat rows_of(const Dataset& data, uword input, uword memory, uword width,
                  const RowWriter& write) {
  constexpr uword most_rows = 4000;
  const uword stride = total_samples(data) / most_rows + 1;
  std::vector<double> values;
  arma::rowvec row(width);
  for (const Record& record : data.records) {
    const arma::vec u = record.inputs.unsafe_col(input);
    const auto move = [&](uword k) { return std::fmax(std::abs(u[k] - u[k - 1]), 0); };
    const auto add = [&](uword k) {
      write(record, k, row);
      const bool still =
          u[k] == u[k - 1] && arma::all(record.outputs.row(k) == record.outputs.row(k - 1));
      if (row.is_finite() && !still &&
          record.clock[k] - record.clock[k - memory] < (memory + 0.5) * 1.2 * record.clock.step()) {
        values.insert(values.end(), row.begin(), row.end());
      }
    };
    uword largest = memory;
    for (uword k = memory; k < u.n_elem; ++k) {
      largest = move(k) > move(largest) ? k : largest;
      if ((k - memory) % stride == 0) {
        add(k);
      }
    }
    if (largest < u.n_elem && (largest - memory) % stride != 0) {
      add(largest);
    }
  }
  return arma::mat(values.data(), width, values.size() / width).t();
}

struct Regression {
  arma::vec coefficients;
  arma::vec errors;  // standard errors
  arma::vec residual;
  arma::vec weights;
  double scale = 0;  // the residual's median size
};

// Of the first column on the next `count`, under Cauchy's weights: the steps of a set-point that
// is not in the log are outliers.
Regression robust_regression(const arma::mat& rows, uword count, arma::vec weights = {}) {
  constexpr int rounds = 6;
  const arma::mat columns = rows.cols(1, count);
  weights = weights.is_empty() ? arma::ones(rows.n_rows) : weights;
  Regression fit;
  for (int round = 0; round < rounds; ++round) {
    const arma::mat weighted = columns.each_col() % weights;
    const arma::mat gram = weighted.t() * columns;
    const arma::mat inverse = solve_semidefinite(gram, gram.diag(), arma::eye(count, count));
    // Not by the inverse, which for a smooth input has no digits left.
    fit.coefficients = solve_semidefinite(gram, gram.diag(), weighted.t() * rows.col(0));
    fit.residual = rows.col(0) - columns * fit.coefficients;
    fit.scale = arma::median(arma::abs(fit.residual)) + 1e-7 * arma::stddev(rows.col(0));
    fit.errors = 1.5 * fit.scale * arma::sqrt(arma::abs(inverse.diag()));
    weights = 1 / (1 + arma::square(fit.residual / (3 * fit.scale)));
  }
  fit.weights = std::move(weights);
  return fit;
}

// The law, and the share of the moves' usual size that it leaves.
struct FittedLaw {
  ControlLaw law;
  double left = arma::datum::inf;
  bool integrates = false;
};

// In velocity form over `span` samples: du = kp de + ki (integral of e) + kd d(de/dt) + constant.
// The constant stands for a set-point that never moves. One that moves in steps drops out of the
// change from one row to the next.
enum class Setpoint { logged, constant, stepping };

FittedLaw law_over(const Dataset& data, uword input, uword output, uword span, Setpoint setpoint) {
  const auto terms_at = [&](const Record& record, uword k) {
    const auto e = [&](uword i) {
      const double target = setpoint != Setpoint::logged  ? 0
                            : record.setpoints.is_empty() ? arma::datum::nan
                                                          : record.setpoints.at(i, output);
      return target - record.outputs.at(i, output);
    };
    double integral = 0;
    for (uword i = k - span; i < k; ++i) {
      integral += (e(i) + e(i + 1)) / 2 * (record.clock[i + 1] - record.clock[i]);
    }
    return arma::rowvec{record.inputs.at(k, input) - record.inputs.at(k - span, input),
                        e(k) - e(k - span), integral,
                        (e(k) - e(k - 1) - e(k - span) + e(k - span - 1)) / record.clock.step(), 1};
  };
  const arma::mat rows =
      rows_of(data, input, span + 2, 5, [&](const Record& record, uword k, arma::rowvec& row) {
        row = terms_at(record, k);
        if (setpoint == Setpoint::stepping) {
          row -= terms_at(record, k - 1);
        }
      });
  if (rows.n_rows < fewest_moves || arma::median(arma::abs(rows.col(0))) == 0) {
    return {};
  }
  arma::mat centred = rows;
  centred.col(2) -= arma::mean(rows.col(2));
  const Regression fit = robust_regression(centred, 4);
  const arma::vec& x = fit.coefficients;
  constexpr double significant = 4;
  return {{x[0], x[1], x[2]},
          fit.scale / arma::median(arma::abs(rows.col(0))),
          x[0] * x[1] > 0 && std::abs(x[1]) > significant * fit.errors[1]};
}

// How an input's move is tied to the outputs' moves of the same sample, beyond its own past.
struct Link {
  double left = 1;      // of its innovation's size
  bool kicked = false;  // it also makes moves of its own, far larger, that no output makes with it
  double sign = 0;      // of the tie to the first output
};

Link link_of(const Dataset& data, uword input) {
  constexpr uword own = 12;
  constexpr uword lags = 4;
  const uword p = data.output_names.size();
  const arma::mat rows = rows_of(
      data, input, own + 1, 2 + own + lags * p,
      [&](const Record& record, uword k, arma::rowvec& row) {
        for (uword lag = 0; lag <= own; ++lag) {
          row[lag] = record.inputs.at(k - lag, input) - record.inputs.at(k - lag - 1, input);
        }
        row[own + 1] = 1;
        for (uword i = 0; i < lags * p; ++i) {
          row[own + 2 + i] =
              record.outputs.at(k - i / p, i % p) - record.outputs.at(k - i / p - 1, i % p);
        }
      });
  if (rows.n_rows < std::max(fewest_moves, 5 * rows.n_cols) ||
      arma::median(arma::abs(rows.col(0))) == 0) {
    return {};
  }
  const Regression alone = robust_regression(rows, own + 1);
  // No measurement, with its noise, has gone into an input that its own past predicts so well.
  constexpr double smooth = 0.02;
  if (alone.scale < smooth * arma::median(arma::abs(rows.col(0))) ||
      arma::norm(alone.residual) < smooth * arma::norm(rows.col(0))) {
    return {};
  }
  // From equal weights, a few large kicks would hold the fit.
  const Regression tied = robust_regression(rows, rows.n_cols - 1, alone.weights);
  const arma::vec own_moves = arma::min(arma::abs(tied.residual), arma::abs(rows.col(0)));
  const double chance = std::sqrt(1 - 3.0 * lags * p / rows.n_rows);
  return {tied.scale / alone.scale / chance,
          own_moves.max() > std::max(10 * tied.scale, 4 * alone.scale),
          -arma::sign(tied.coefficients[own + 1])};
}

// A controller's output wanders. A signal whose moves are as large as its range is a test signal.
bool wanders(const Dataset& data, uword input) {
  double moves = 0;
  double spread = 0;
  for (const Record& record : data.records) {
    arma::vec u = record.inputs.col(input).head(std::min<uword>(record.clock.size(), 100000));
    u = u(arma::find_finite(u)).eval();
    if (u.n_elem > 1) {
      moves += arma::accu(arma::square(arma::diff(u)));
      spread += arma::var(u) * u.n_elem;
    }
  }
  return moves < spread;
}

// Whether any output has a set-point in the log, and whether one moves.
std::pair<bool, bool> setpoints_of(const Dataset& data) {
  bool logged = false;
  bool moves = false;
  for (const Record& record : data.records) {
    for (uword output = 0; output < record.setpoints.n_cols; ++output) {
      const arma::vec all = record.setpoints.col(output) + 0 * record.inputs.col(0);
      const arma::vec known = all(arma::find_finite(all));
      logged = logged || !known.is_empty();
      moves = moves || (!known.is_empty() && known.max() > known.min());
    }
  }
  return {logged, moves};
}

}  // namespace

// A plant's feedthrough ties u[k] to y[k] as a controller does. But it ties every move, the largest
// too, and it has no integral action.
Feedback feedback_in(const Dataset& data) {
  constexpr double tied = 0.85;   // a quarter of the variance is explained
  constexpr double tight = 0.35;  // nine tenths are
  const uword m = data.input_names.size();
  const uword p = data.output_names.size();
  const auto [logged, moves] = setpoints_of(data);
  Feedback feedback;
  feedback.present = logged;
  uword regulating = 0;
  for (uword input = 0; input < m; ++input) {
    const Link link = wanders(data, input) ? link_of(data, input) : Link{};
    FittedLaw best;
    bool integrates = false;
    for (uword output = 0; output < p && link.left < tied; ++output) {
      for (const Setpoint setpoint : {Setpoint::constant, Setpoint::stepping}) {
        const FittedLaw fitted = law_over(data, input, output, 1, setpoint);
        integrates = integrates || (fitted.integrates && fitted.left < tied);
        best = setpoint == Setpoint::constant && fitted.left < best.left ? fitted : best;
      }
    }
    const bool answers = link.left < tied && (link.kicked || integrates);
    regulating +=
        answers && !link.kicked && (logged || (best.integrates && best.left < tight)) ? 1 : 0;
    feedback.present = feedback.present || answers;
    feedback.possible = feedback.possible || link.left < tied;
    if (answers && m == 1 && p == 1) {
      feedback.sign = link.sign;
      feedback.law = !link.kicked && best.integrates && best.left < tight ? std::optional(best.law)
                                                                          : std::nullopt;
    }
  }
  feedback.excited = moves || regulating < m;
  // A historian's averaging and compression blur the moves of single samples.
  for (uword span = 1; logged && m == 1 && p == 1 && span <= 16; span *= 4) {
    if (const FittedLaw fitted = law_over(data, 0, 0, span, Setpoint::logged); fitted.left < 0.6) {
      feedback.law = fitted.law;
      feedback.sign =
          arma::sign(fitted.law.kp + span * data.records[0].clock.step() * fitted.law.ki);
      break;
    }
  }
  return feedback;
}

}  // namespace imrep
