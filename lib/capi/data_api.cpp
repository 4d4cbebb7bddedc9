#include <algorithm>
#include <cmath>
#include <functional>
#include <span>
#include <utility>

#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "signal/record/channel_names.hpp"

using namespace imrep;
using namespace imrep::capi;

namespace {

std::string checked_unit(const char* unit) {
  return required_text(unit, "unit").empty() ? "" : checked_name(unit);
}

}  // namespace

int32_t imrep_data_create(int64_t m, int64_t p, imrep_data** data) {
  return guarded(__func__, [&] {
    create(data, "data", [&] {
      return Dataset{default_names("u", checked_size(m, "m (inputs)", 1, limits::channels)),
                     default_names("y", checked_size(p, "p (outputs)", 1, limits::channels)),
                     {}};
    });
  });
}

void imrep_data_destroy(imrep_data* data) {
  delete data;
}

int32_t imrep_data_sizes(const imrep_data* data, int64_t* m, int64_t* p, int64_t* records) {
  return guarded(__func__, [&] {
    const Dataset& dataset = required(data, "data").value;
    store(m, dataset.input_names.size());
    store(p, dataset.output_names.size());
    store(records, dataset.records.size());
  });
}

int32_t imrep_data_set_name(imrep_data* data, int64_t channel, const char* name) {
  return guarded(__func__, [&] {
    Dataset& dataset = required(data, "data").value;
    const arma::uword m = dataset.input_names.size();
    const arma::uword index = checked_index(channel, "channel", m + dataset.output_names.size());
    (index < m ? dataset.input_names[index] : dataset.output_names[index - m]) =
        checked_name(required_text(name, "name"));
  });
}

int32_t imrep_data_set_unit(imrep_data* data, int64_t channel, const char* unit) {
  return guarded(__func__, [&] {
    const Dataset& dataset = required(data, "data").value;
    const std::size_t channels = dataset.input_names.size() + dataset.output_names.size();
    const arma::uword index = checked_index(channel, "channel", channels);
    std::string label = checked_unit(unit);
    if (label != data->units.of(index)) {
      data->units.channels.resize(channels);
      data->units.channels[index] = std::move(label);
    }
  });
}

int32_t imrep_data_set_time_unit(imrep_data* data, const char* unit) {
  return guarded(__func__, [&] { required(data, "data").units.time = checked_unit(unit); });
}

int32_t imrep_data_add(imrep_data* data, int64_t samples, const double* t, double dt,
                       const double* u, int64_t ldu, const double* y, int64_t ldy) {
  return guarded(__func__, [&] {
    Dataset& dataset = required(data, "data").value;
    require(data->response.empty(), Status::invalid_argument,
            "the data hold a frequency response, which cannot be mixed with records in time");
    const arma::uword rows = checked_size(samples, "samples", 0, limits::samples);
    require(rows >= 2, Status::insufficient_data, "too few samples: a record needs 2, and has ",
            rows);
    dataset.records.push_back(
        {read_clock(rows, t, dt),
         read_matrix(u, ldu, rows, dataset.input_names.size(), "u", Missing::allowed),
         read_matrix(y, ldy, rows, dataset.output_names.size(), "y", Missing::allowed),
         t != nullptr ? t[0] : 0});
  });
}

int32_t imrep_data_set_setpoints(imrep_data* data, int64_t record, int64_t samples,
                                 const double* setpoints, int64_t ldsetpoints) {
  return guarded(__func__, [&] {
    std::vector<Record>& records = required(data, "data").value.records;
    Record& target = records[checked_index(record, "record", records.size())];
    const arma::uword rows = target.outputs.n_rows;
    require(std::cmp_equal(samples, rows), Status::invalid_argument, "there are ", samples,
            " samples of the set-points, but the record has ", rows);
    arma::mat values = read_matrix(setpoints, ldsetpoints, rows, target.outputs.n_cols, "setpoints",
                                   Missing::allowed);
    if (std::all_of(values.begin(), values.end(), [](double r) { return std::isnan(r); })) {
      values.reset();
    }
    target.setpoints = std::move(values);
  });
}

int32_t imrep_data_keep(imrep_data* data, int64_t record, int64_t samples, const int32_t* keep) {
  return guarded(__func__, [&] {
    std::vector<Record>& records = required(data, "data").value.records;
    Record& target = records[checked_index(record, "record", records.size())];
    const Clock& clock = target.clock;
    require(std::cmp_equal(samples, clock.size()), Status::invalid_argument, "keep has ", samples,
            " samples, but the record has ", clock.size());
    const std::span kept(&required(keep, "keep"), clock.size());
    require(std::ranges::adjacent_find(kept, std::logical_and()) != kept.end(),
            Status::insufficient_data, "keep leaves no two samples in succession");
    // Missing inputs cut a record, unless they are few enough for stretches_of to bridge.
    constexpr double unbridged_steps = 4.5;
    double resumes = -arma::datum::inf;
    for (arma::uword k = 0; k < clock.size(); ++k) {
      if (k > 0 && kept[k] == 0 && kept[k - 1] != 0) {
        resumes = clock[k - 1] + unbridged_steps * clock.step();
      }
      if (kept[k] == 0 || clock[k] < resumes) {
        target.inputs.row(k).fill(arma::datum::nan);
        target.outputs.row(k).fill(arma::datum::nan);
      }
    }
  });
}
