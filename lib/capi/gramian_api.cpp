#include <cmath>

#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/sample_view.hpp"
#include "identify/ladder/jet_model.hpp"
#include "signal/gramian/gramian_image.hpp"

struct imrep_gramian {
  imrep::Gramian value;
  double step = 0;
};

namespace imrep::capi {
namespace {

JetDesign read_jet_design(std::int64_t levels, double dt, double window, double alpha,
                          std::int32_t hold, std::int64_t stride) {
  JetDesign design;
  design.levels = checked_size(levels, "levels", 1, limits::derivatives);
  const double steps = std::round(checked_positive(window, "window") / checked_step(dt));
  require(steps <= limits::window_samples, Status::limit_exceeded, "the window has ", steps,
          " steps, past the limit of ", limits::window_samples);
  design.window = static_cast<arma::uword>(steps);
  design.alpha = checked_finite(alpha, "alpha") == 0 ? default_alpha(design.levels) : alpha;
  // A kernel that is narrower than a step falls between the samples.
  require(design.alpha > 0 && (alpha == 0 || alpha <= steps * steps / 8), Status::invalid_argument,
          "alpha is ", alpha, ", which is negative, or too large for a window of ", steps,
          " steps");
  design.hold = static_cast<Hold>(checked_index(hold, "hold", 3));
  design.stride = checked_size(stride, "stride", 0, limits::window_samples);
  if (stride == 0) {
    design.stride = default_stride(design.window, design.alpha);
  }
  return design;
}

const Gramian& with_jets(const imrep_gramian* gramian) {
  const Gramian& source = required(gramian, "gramian").value;
  require(source.jets() > 0, Status::insufficient_data, "too few samples: a jet needs ",
          source.design().window + 1, " in a row");
  return source;
}

arma::uword read_jet_order(const Gramian& gramian, std::int64_t n) {
  const arma::uword levels = gramian.design().levels;
  const arma::uword most = (levels - 1) * gramian.outputs();
  require(n >= 0 && static_cast<arma::uword>(n) <= most, Status::invalid_argument, "n is ", n,
          ", but ", levels, " levels allow orders from 0 to ", most);
  return static_cast<arma::uword>(n);
}

}  // namespace
}  // namespace imrep::capi

using namespace imrep;
using namespace imrep::capi;

int32_t imrep_gramian_create(int64_t m, int64_t p, int64_t levels, double dt, double window,
                             double alpha, int32_t hold, int64_t stride, imrep_gramian** gramian) {
  return guarded(__func__, [&] {
    create(gramian, "gramian", [&] {
      const arma::uword inputs = checked_size(m, "m (inputs)", 1, limits::channels);
      const arma::uword outputs = checked_size(p, "p (outputs)", 1, limits::channels);
      return Gramian(inputs, outputs, read_jet_design(levels, dt, window, alpha, hold, stride));
    });
    (*gramian)->step = dt;
  });
}

void imrep_gramian_destroy(imrep_gramian* gramian) {
  delete gramian;
}

int32_t imrep_gramian_sizes(const imrep_gramian* gramian, int64_t* m, int64_t* p, int64_t* levels,
                            int64_t* jets) {
  return guarded(__func__, [&] {
    const Gramian& source = required(gramian, "gramian").value;
    store(m, source.inputs());
    store(p, source.outputs());
    store(levels, source.design().levels);
    store(jets, source.jets());
  });
}

int32_t imrep_gramian_add(imrep_gramian* gramian, int64_t samples, const double* u, int64_t ldu,
                          const double* y, int64_t ldy) {
  return guarded(__func__, [&] {
    Gramian& target = required(gramian, "gramian").value;
    target.add_checked(read_view(target.inputs(), target.outputs(), samples, u, ldu, y, ldy));
  });
}

int32_t imrep_gramian_add_jets(imrep_gramian* gramian, int64_t samples, const double* jets,
                               int64_t ldjets) {
  return guarded(__func__, [&] {
    Gramian& target = required(gramian, "gramian").value;
    const arma::vec units = jet_units(target, gramian->step);
    arma::mat rows = read_matrix(jets, ldjets, checked_size(samples, "samples", 0, limits::samples),
                                 units.n_elem, "jets");
    rows.each_row() %= units.t();
    require(rows.is_empty() || arma::abs(rows).max() <= largest_sample, Status::invalid_data,
            "jets, with time in half-windows, must not exceed ", largest_sample);
    target.add_jets(rows);
  });
}

int32_t imrep_gramian_cut(imrep_gramian* gramian) {
  return guarded(__func__, [&] { required(gramian, "gramian").value.cut(); });
}

int32_t imrep_gramian_matrix(const imrep_gramian* gramian, int32_t centred, double* matrix,
                             int64_t ldmatrix) {
  return guarded(__func__, [&] {
    const Gramian& source = required(gramian, "gramian").value;
    write_matrix(gramian_matrix(source, gramian->step, centred != 0), matrix, ldmatrix, "matrix");
  });
}

int32_t imrep_gramian_spectrum(const imrep_gramian* gramian, double* values,
                               int64_t* excitation_order) {
  return guarded(__func__, [&] {
    const Gramian& source = with_jets(gramian);
    const arma::uword order = imrep::excitation_order(source);
    write_vector(jet_spectrum(source), values);
    store(excitation_order, order);
  });
}

int32_t imrep_gramian_image(const imrep_gramian* gramian, int64_t n, double* basis,
                            int64_t ldbasis) {
  return guarded(__func__, [&] {
    const Gramian& source = with_jets(gramian);
    arma::mat image = jet_image(source, read_jet_order(source, n));
    image.each_col() /= jet_units(source, gramian->step);
    write_matrix(image, basis, ldbasis, "basis");
  });
}

int32_t imrep_gramian_model(const imrep_gramian* gramian, int64_t n, int32_t feedthrough,
                            imrep_model** model) {
  return guarded(__func__, [&] {
    create(model, "model", [&] {
      const Gramian& source = with_jets(gramian);
      return gramian_model(source, gramian->step, read_jet_order(source, n), feedthrough != 0);
    });
  });
}
