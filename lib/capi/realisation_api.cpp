#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/option_set.hpp"
#include "model/image/realisation.hpp"
#include "signal/record/channel_names.hpp"

using namespace imrep;
using namespace imrep::capi;

namespace {

arma::vec vector_or_zeros(const double* values, arma::uword size, std::string_view name) {
  return values != nullptr ? read_vector(values, size, name) : arma::vec(size, arma::fill::zeros);
}

}  // namespace

int32_t imrep_model_from_state_space(const imrep_options* options, int64_t n, int64_t m, int64_t p,
                                     const double* a, int64_t lda, const double* b, int64_t ldb,
                                     const double* c, int64_t ldc, const double* d, int64_t ldd,
                                     const double* input_offset, const double* output_offset,
                                     const double* delay, int32_t hold, imrep_model** model) {
  return guarded(__func__, [&] {
    create(model, "model", [&] {
      const OptionSet set = options_for(options, "pencil");
      require(set.enabled("balance").value_or(true), Status::invalid_option,
              "balance cannot be turned off for a state space");
      const arma::uword states = checked_size(n, "n (order)", 0, limits::model_order);
      const arma::uword inputs = checked_size(m, "m (inputs)", 1, limits::channels);
      const arma::uword outputs = checked_size(p, "p (outputs)", 1, limits::channels);
      const StateSpace system{
          read_matrix(a, lda, states, states, "A"), read_matrix(b, ldb, states, inputs, "B"),
          read_matrix(c, ldc, outputs, states, "C"),
          d != nullptr ? read_matrix(d, ldd, outputs, inputs, "D") : arma::mat(outputs, inputs)};
      Model result;
      result.input_names = default_names("u", inputs);
      result.output_names = default_names("y", outputs);
      result.input_offset = vector_or_zeros(input_offset, inputs, "input_offset");
      result.output_offset = vector_or_zeros(output_offset, outputs, "output_offset");
      result.input_delay = vector_or_zeros(delay, inputs, "delay");
      require(result.input_delay.min() >= 0, Status::invalid_argument, "a delay is negative");
      result.hold = static_cast<Hold>(checked_index(hold, "hold", IMREP_HOLD_SPLINE + 1));
      set.progress.report(0, "minimal realisation");
      Reduction reduction = minimal_realisation(system, set.real("tolerance").value_or(0));
      result.system = std::move(reduction.system);
      result.warnings = std::move(reduction.warnings);
      set.progress.report(0.5, "image");
      result.image = image_of(result.system, 0, &result.warnings);
      return result;
    });
  });
}

int32_t imrep_model_rival_count(const imrep_model* model, int64_t* count) {
  return guarded(__func__,
                 [&] { store(count, required(model, "model").value.band.rivals.size()); });
}

int32_t imrep_model_rival(const imrep_model* model, int64_t index, imrep_model** rival) {
  return guarded(__func__, [&] {
    create(rival, "rival", [&] {
      const Model& chosen = required(model, "model").value;
      const std::vector<DelayedPlant>& rivals = chosen.band.rivals;
      const DelayedPlant& plant = rivals[checked_index(index, "index", rivals.size())];
      Model result;
      result.input_names = chosen.input_names;
      result.output_names = chosen.output_names;
      result.units = chosen.units;
      result.input_offset = chosen.input_offset;
      result.output_offset = chosen.output_offset;
      result.hold = chosen.hold;
      result.curves = chosen.curves;
      result.verdict = chosen.verdict;
      result.input_delay = plant.delays;
      result.system = minimal_realisation(plant.system).system;
      result.image = image_of(result.system, 0, &result.warnings);
      return result;
    });
  });
}
