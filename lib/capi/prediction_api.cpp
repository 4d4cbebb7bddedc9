#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "control/plan/curve_inverse.hpp"
#include "model/image/prediction.hpp"
#include "signal/record/spline.hpp"

using namespace imrep;
using namespace imrep::capi;

namespace {

// The arguments that all predictions over time share, checked.
class PredictionRequest {
 public:
  PredictionRequest(const imrep_model* model, int64_t samples, const double* t, double dt,
                    int64_t derivatives)
      : model_(&required(model, "model")),
        derivatives_(checked_size(derivatives, "derivatives", 0, limits::derivatives)) {
    const arma::uword rows = checked_size(samples, "samples", 1, limits::samples);
    read_clock(rows, t, dt);
    times_ = t != nullptr ? arma::vec(t, rows) : arma::vec(arma::regspace(0, rows - 1) * dt);
  }

  const arma::vec& times() const { return times_; }
  arma::uword channels() const { return model_->value.system.inputs(); }
  arma::uword highest_derivative() const { return model_->value.image.n_slices - 1 + derivatives_; }

  void answer(const LatentSignal& latent, double* w, int64_t ldw, double* x, int64_t ldx) const {
    check_target(w, ldw, times_.n_elem, "w");
    check_target(x, ldx, times_.n_elem, "x");
    const arma::cube& states = model_->state_image;
    const Model& model = model_->value;
    arma::mat signals = predict_signals(model, latent, times_, derivatives_);
    for (arma::uword k = 0; k < signals.n_rows * model.curves.size(); ++k) {
      invert_jet(model, k / signals.n_rows, &signals[k], derivatives_,
                 signals.n_rows * model.image.n_rows);
    }
    if (x != nullptr) {
      write_matrix(apply_image(states, arma::zeros(states.n_rows), latent, times_, derivatives_), x,
                   ldx, "x");
    }
    write_matrix(signals, w, ldw, "w");
  }

 private:
  const imrep_model* model_;
  arma::uword derivatives_;
  arma::vec times_;
};

}  // namespace

int32_t imrep_predict_jet(const imrep_model* model, int64_t derivatives, const double* latent,
                          int64_t ldlatent, double* w, int64_t ldw, double* x, int64_t ldx) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const arma::uword m = value.system.inputs();
    const arma::uword wanted = checked_size(derivatives, "derivatives", 0, limits::derivatives);
    check_target(&required(latent, "latent"), ldlatent, m, "latent");
    check_target(w, ldw, value.image.n_rows, "w");
    check_target(x, ldx, value.system.order(), "x");
    const auto stride = static_cast<arma::uword>(ldlatent);
    for (arma::uword k = 0; k < value.image.n_slices + wanted; ++k) {
      const double* column = latent + k * stride;
      require(std::all_of(column, column + m, [](double entry) { return std::isfinite(entry); }),
              Status::invalid_data, "latent holds NaN or Inf in column ", k + 1);
    }
    if (w != nullptr) {
      apply_image_to_jet(value.image, latent, stride, wanted, w, static_cast<arma::uword>(ldw));
      for (arma::uword i = 0; i < value.image.n_rows; ++i) {
        w[i] += i < m ? value.input_offset[i] : value.output_offset[i - m];
      }
      for (arma::uword j = 0; j < m; ++j) {
        invert_jet(value, j, w + j, wanted, static_cast<arma::uword>(ldw));
      }
    }
    if (x != nullptr) {
      apply_image_to_jet(model->state_image, latent, stride, wanted, x,
                         static_cast<arma::uword>(ldx));
    }
  });
}

int32_t imrep_predict_sinusoids(const imrep_model* model, int64_t terms, const double* frequency,
                                const double* amplitude, int64_t ldamplitude, const double* phase,
                                int64_t ldphase, int64_t samples, const double* t, double dt,
                                int64_t derivatives, double* w, int64_t ldw, double* x,
                                int64_t ldx) {
  return guarded(__func__, [&] {
    const arma::uword count = checked_size(terms, "terms", 1, limits::samples);
    const PredictionRequest request(model, samples, t, dt, derivatives);
    const arma::uword m = request.channels();
    request.answer(sinusoidal_latent(read_vector(frequency, count, "frequency"),
                                     read_matrix(amplitude, ldamplitude, count, m, "amplitude"),
                                     read_matrix(phase, ldphase, count, m, "phase")),
                   w, ldw, x, ldx);
  });
}

int32_t imrep_predict_spline(const imrep_model* model, int64_t points, const double* point_times,
                             const double* latent, int64_t ldlatent, int64_t spline_degree,
                             int64_t samples, const double* t, double dt, int64_t derivatives,
                             double* w, int64_t ldw, double* x, int64_t ldx) {
  return guarded(__func__, [&] {
    const arma::uword count = checked_size(points, "points", 2, limits::samples);
    const arma::uword degree =
        checked_size(spline_degree, "spline_degree", 0, largest_spline_degree);
    const PredictionRequest request(model, samples, t, dt, derivatives);
    request.answer(spline_latent(read_vector(point_times, count, "point_times"),
                                 read_matrix(latent, ldlatent, count, request.channels(), "latent"),
                                 request.highest_derivative(), degree),
                   w, ldw, x, ldx);
  });
}

int32_t imrep_predict_samples(const imrep_model* model, int64_t samples, const double* t, double dt,
                              const double* latent, int64_t ldlatent, int64_t derivatives,
                              double* w, int64_t ldw, double* x, int64_t ldx) {
  return guarded(__func__, [&] {
    const PredictionRequest request(model, samples, t, dt, derivatives);
    const arma::mat values =
        read_matrix(latent, ldlatent, request.times().n_elem, request.channels(), "latent");
    request.answer(sampled_latent(request.times(), values, request.highest_derivative()), w, ldw, x,
                   ldx);
  });
}
