#include "identify/spectrum/measured_response.hpp"

#include "base/error.hpp"
#include "model/simulate/validation.hpp"
#include "model/system/analysis.hpp"

namespace imrep {

using arma::uword;

ResponsePoints merged_points(const ResponsePoints& points, const ResponsePoints& more) {
  std::vector<uword> rows;
  for (uword k = 0; k < more.size(); ++k) {
    require(!(more.frequencies[k] < 0), Status::invalid_data, "point ", k + 1,
            " has a negative frequency; give only the positive half of a spectrum");
    require(!(more.weights[k] < 0), Status::invalid_data, "point ", k + 1,
            " has a negative weight");
    if (more.frequencies[k] > 0 && more.weights[k] > 0 && !std::isnan(more.values[k].real()) &&
        !std::isnan(more.values[k].imag())) {
      rows.push_back(k);
    }
  }
  const arma::uvec kept(rows);
  ResponsePoints all;
  all.frequencies = arma::join_cols(points.frequencies, more.frequencies(kept));
  all.values = arma::join_cols(points.values, more.values(kept));
  all.weights = arma::join_cols(points.weights, more.weights(kept));
  const arma::uvec order = arma::stable_sort_index(all.frequencies);
  return {all.frequencies(order), all.values(order), all.weights(order)};
}

arma::vec frequency_grid(const MeasuredResponse& response) {
  std::vector<double> all;
  for (const ResponsePoints& points : response) {
    all.insert(all.end(), points.frequencies.begin(), points.frequencies.end());
  }
  return arma::unique(arma::vec(all));
}

ResponseFit response_fit(const Model& model, const MeasuredResponse& response) {
  const uword p = model.system.outputs();
  const arma::vec unknown(p, arma::fill::value(arma::datum::nan));
  ResponseFit result{unknown, unknown};
  Model bare = model;  // whose errors cost nothing
  bare.uncertainty = {};
  bare.band = {};
  for (uword output = 0; output < p; ++output) {
    double error = 0;
    double size = 0;
    std::vector<double> relative;
    for (uword pair = output; pair < response.size(); pair += p) {
      const ResponsePoints& points = response[pair];
      const FrequencyResponse own = frequency_response(bare, output, pair / p, points.frequencies);
      for (uword k = 0; k < points.size(); ++k) {
        const double miss =
            std::abs(own.magnitude[k] * std::polar(1.0, own.phase[k]) - points.values[k]);
        error = std::hypot(error, miss);
        size = std::hypot(size, std::abs(points.values[k]));
        if (points.values[k] != 0.0 && !std::isnan(miss)) {
          relative.push_back(100 * miss / std::abs(points.values[k]));
        }
      }
    }
    if (!relative.empty()) {
      result.fit[output] = fit_percent(error, size);
      result.median_error[output] = arma::median(arma::vec(relative));
    }
  }
  return result;
}

}  // namespace imrep
