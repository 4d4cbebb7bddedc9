#include "signal/noise/data_statistics.hpp"

#include <algorithm>

#include "linalg/dense.hpp"
#include "linalg/semidefinite.hpp"
#include "signal/noise/autoregression.hpp"

namespace imrep {
namespace {

// Gathers centred rows, and skips those that hold a NaN.
class RowSample {
 public:
  explicit RowSample(uword width) : width_(width) {}

  template <class Value>
  void add(const Value& value_at) {
    const std::size_t start = values_.size();
    for (uword column = 0; column < width_; ++column) {
      values_.push_back(value_at(column));
      if (std::isnan(values_.back())) {
        values_.resize(start);
        return;
      }
    }
  }

  uword rows() const { return values_.size() / width_; }

  arma::mat covariance() const {
    arma::mat columns(values_.data(), width_, rows());
    if (rows() > 0) {
      columns.each_col() -= arma::mean(columns, 1);
    }
    return columns * columns.t();
  }

 private:
  uword width_;
  std::vector<double> values_;
};

// Steps of unequal length, so that the rows taken do not keep in step with a periodic signal.
uword next_row(uword row, uword mean_step) {
  return row + 1 + (row * 2654435761U >> 8U) % (2 * mean_step - 1);
}

}  // namespace

uword excitation_rank(const Dataset& data, uword input, uword most, double floor) {
  const uword mean_step = total_samples(data) / 1000 + 1;
  const uword shifts = most + most / 2;
  uword best = 0;
  for (uword spacing = 1; best < most; spacing += (spacing + 1) / 2) {
    RowSample sample(shifts);
    for (const Record& record : data.records) {
      const double* u = record.inputs.colptr(input);
      for (uword k = 0; k + spacing * shifts < record.clock.size(); k = next_row(k, mean_step)) {
        sample.add([&](uword shift) { return u[k + shift * spacing]; });
      }
    }
    if (sample.rows() < 2 * shifts) {
      return spacing == 1 ? most : best;  // a record this short gets another warning
    }
    const arma::vec power = symmetric_eigen(sample.covariance()).values;
    best = std::max<uword>(best, arma::accu(power > floor * floor * power.max()));
  }
  return most;
}

arma::rowvec spreads_of(const Dataset& data, arma::mat Record::*side) {
  arma::rowvec spreads((data.records.front().*side).n_cols);
  for (uword j = 0; j < spreads.n_elem; ++j) {
    arma::running_stat<double> values;
    for (const Record& record : data.records) {
      for (const double value : (record.*side).unsafe_col(j)) {
        if (!std::isnan(value)) {
          values(value);
        }
      }
    }
    spreads[j] = values.max() > values.min() ? values.stddev() : 0;
  }
  return spreads;
}

Collinearity input_collinearity(const Dataset& data) {
  const uword m = data.input_names.size();
  const uword mean_step = total_samples(data) / 20000 + 1;
  RowSample sample(m);
  for (const Record& record : data.records) {
    for (uword k = 0; m > 1 && k < record.clock.size(); k = next_row(k, mean_step)) {
      sample.add([&](uword j) { return record.inputs.at(k, j); });
    }
  }
  const arma::mat covariance = sample.covariance();
  const arma::vec scales =
      unit_scales(covariance.diag() % (spreads_of(data, &Record::inputs).t() > 0));
  const arma::mat identity = arma::eye(m, m);
  arma::mat correlation = covariance % (scales * scales.t());
  correlation.diag().fill(1 + 1e-12);
  const arma::vec inflation = arma::abs(imrep::solve(correlation, identity).eval().diag());
  return {inflation.index_max(), 1 / inflation.max()};
}

double evidence_against_drift(const arma::vec& residual, const arma::vec& output) {
  const Autoregression colour = autoregression_of(residual, 20);
  const arma::vec with_model = colour.whiten(residual);
  const arma::uvec known = arma::find(with_model);
  if (colour.correlation_time() < 5 || known.n_elem < 2) {
    return arma::datum::inf;
  }
  const arma::vec steps = arma::join_cols(arma::zeros(1), arma::diff(output));
  const arma::vec as_walk = autoregression_of(steps, 20).whiten(steps);
  const arma::vec as_noise = colour.whiten(output);
  const double without = std::min(arma::var(as_walk(known)), arma::var(as_noise(known)));
  return known.n_elem * std::log(without / arma::var(with_model(known)));
}

double correlation_excess(const arma::vec& residual, const arma::vec& input, uword first_lag) {
  const Autoregression colour = autoregression_of(residual, 20);
  const arma::vec white = colour.whiten(residual);
  const arma::vec regressor = colour.whiten(input);
  std::vector<uword> lags;
  for (uword lag = first_lag; lag <= first_lag + residual.n_elem / 10 && lags.size() < 16;
       lag += 1 + lag / 3) {
    lags.push_back(lag);
  }
  const uword count = lags.size();
  RowSample sample(count + 1);
  for (uword k = lags.back(); k < white.n_elem; ++k) {
    if (white[k] != 0) {
      sample.add([&](uword i) { return i < count ? regressor[k - lags[i]] : white[k]; });
    }
  }
  const arma::mat covariance = sample.covariance();
  if (sample.rows() < 3 * count || !(covariance(count, count) > 0)) {
    return 0;
  }
  const arma::vec cross = covariance.col(count).head(count);
  const arma::vec fitted =
      least_squares(covariance.submat(0, 0, count - 1, count - 1), cross, 1e-10);
  const double chi_square = sample.rows() * arma::dot(cross, fitted) / covariance(count, count);
  // Wilson and Hilferty: the cube root of a chi-square is nearly normal.
  const double variance = 2.0 / (9 * count);
  return (std::cbrt(chi_square / count) - 1 + variance) / std::sqrt(variance);
}

}  // namespace imrep
