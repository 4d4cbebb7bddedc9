// What a model holds, and its file.
#include <algorithm>

#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "model/file/model_file.hpp"
#include "model/file/summary.hpp"

using namespace imrep;
using namespace imrep::capi;

namespace {

void write_or_nan(const arma::vec& source, arma::uword size, double* target) {
  if (source.n_elem == size) {
    write_vector(source, target);
  } else if (target != nullptr) {
    std::fill_n(target, size, arma::datum::nan);
  }
}

template <class Write>
const char* lasting_text(const imrep_model& model, const std::string& key, const Write& write) {
  const std::scoped_lock lock(model.texts_lock);
  auto found = model.texts.find(key);
  if (found == model.texts.end()) {
    found = model.texts.emplace(key, write()).first;
  }
  return found->second.c_str();
}

}  // namespace

void imrep_model_destroy(imrep_model* model) {
  delete model;
}

int32_t imrep_model_sizes(const imrep_model* model, int64_t* n, int64_t* m, int64_t* p,
                          int64_t* degree) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    store(n, value.system.order());
    store(m, value.system.inputs());
    store(p, value.system.outputs());
    store(degree, value.image.n_slices - 1);
  });
}

int32_t imrep_model_name(const imrep_model* model, int64_t channel, const char** name) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const arma::uword m = value.input_names.size();
    const arma::uword index = checked_index(channel, "channel", m + value.output_names.size());
    store(name, (index < m ? value.input_names[index] : value.output_names[index - m]).c_str());
  });
}

int32_t imrep_model_unit(const imrep_model* model, int64_t channel, const char** unit) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const arma::uword index = checked_index(channel, "channel", value.image.n_rows);
    const std::vector<std::string>& units = value.units.channels;
    store(unit, index < units.size() ? units[index].c_str() : "");
  });
}

int32_t imrep_model_time_unit(const imrep_model* model, const char** unit) {
  return guarded(__func__, [&] { store(unit, required(model, "model").value.units.time.c_str()); });
}

int32_t imrep_model_image(const imrep_model* model, double* image, int64_t ldimage) {
  return guarded(__func__, [&] {
    write_polynomial(required(model, "model").value.image, image, ldimage, "image");
  });
}

int32_t imrep_model_state_space(const imrep_model* model, double* a, int64_t lda, double* b,
                                int64_t ldb, double* c, int64_t ldc, double* d, int64_t ldd) {
  return guarded(__func__, [&] {
    const StateSpace& system = required(model, "model").value.system;
    check_target(b, ldb, system.order(), "b");
    check_target(c, ldc, system.outputs(), "c");
    check_target(d, ldd, system.outputs(), "d");
    write_matrix(system.a, a, lda, "a");
    write_matrix(system.b, b, ldb, "b");
    write_matrix(system.c, c, ldc, "c");
    write_matrix(system.d, d, ldd, "d");
  });
}

int32_t imrep_model_offsets(const imrep_model* model, double* input_offset, double* output_offset) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    write_vector(value.input_offset, input_offset);
    write_vector(value.output_offset, output_offset);
  });
}

int32_t imrep_model_hold(const imrep_model* model, int32_t* hold) {
  return guarded(__func__, [&] { store(hold, required(model, "model").value.hold); });
}

int32_t imrep_model_verdict(const imrep_model* model, int32_t* reliable, const char** code,
                            const char** reason, const char** advice) {
  return guarded(__func__, [&] {
    const Verdict& verdict = required(model, "model").value.verdict;
    store(reliable, verdict.reliable());
    store(code, verdict.code.c_str());
    store(reason, verdict.reason.c_str());
    store(advice, verdict.advice.c_str());
  });
}

int32_t imrep_model_running_controller(const imrep_model* model, double* kp, double* ki) {
  return guarded(__func__, [&] {
    const RunningController unknown{arma::datum::nan, arma::datum::nan};
    const RunningController law = required(model, "model").value.running.value_or(unknown);
    store(kp, law.kp);
    store(ki, law.ki);
  });
}

int32_t imrep_model_warning_count(const imrep_model* model, int64_t* count) {
  return guarded(__func__, [&] { store(count, required(model, "model").value.warnings.size()); });
}

int32_t imrep_model_warning(const imrep_model* model, int64_t index, const char** code,
                            const char** message) {
  return guarded(__func__, [&] {
    write_warning(required(model, "model").value.warnings, index, code, message);
  });
}

int32_t imrep_model_origin(const imrep_model* model, const char** method, const char** automatic,
                           int64_t* samples, double* sample_time, double* window, double* fit,
                           double* noise) {
  return guarded(__func__, [&] {
    const Origin& origin = required(model, "model").value.origin;
    store(method, origin.method.c_str());
    store(automatic, model->automatic.c_str());
    store(samples, origin.samples);
    store(sample_time, origin.sample_time);
    store(window, origin.window);
    write_or_nan(origin.fit, model->value.system.outputs(), fit);
    write_or_nan(origin.noise, model->value.system.outputs(), noise);
  });
}

int32_t imrep_model_candidate_count(const imrep_model* model, int64_t* count) {
  return guarded(__func__,
                 [&] { store(count, required(model, "model").value.origin.candidates.size()); });
}

int32_t imrep_model_candidate(const imrep_model* model, int64_t index, int64_t* order,
                              int32_t* hold, int32_t* feedthrough, double* delay, double* window,
                              double* fit, double* score, int32_t* chosen) {
  return guarded(__func__, [&] {
    const std::vector<Candidate>& candidates = required(model, "model").value.origin.candidates;
    const Candidate& candidate = candidates[checked_index(index, "index", candidates.size())];
    write_vector(arma::resize(candidate.input_delay, model->value.system.inputs(), 1), delay);
    store(order, candidate.order);
    store(hold, candidate.hold);
    store(feedthrough, candidate.feedthrough);
    store(window, candidate.window);
    store(fit, candidate.fit);
    store(score, candidate.score);
    store(chosen, candidate.chosen);
  });
}

int32_t imrep_model_record_count(const imrep_model* model, int64_t* count) {
  return guarded(__func__,
                 [&] { store(count, required(model, "model").value.origin.at_rest.size()); });
}

int32_t imrep_model_at_rest(const imrep_model* model, int64_t record, int32_t* at_rest) {
  return guarded(__func__, [&] {
    const std::vector<bool>& records = required(model, "model").value.origin.at_rest;
    store(at_rest, records[checked_index(record, "record", records.size())]);
  });
}

int32_t imrep_model_form(const imrep_model* model, const char** form, int64_t* free_order,
                         double* free_fit, double* score) {
  return guarded(__func__, [&] {
    const FormCost& cost = required(model, "model").value.origin.form;
    store(form, cost.form.c_str());
    store(free_order, cost.free_order);
    store(free_fit, cost.form.empty() ? arma::datum::nan : cost.free_fit);
    store(score, cost.form.empty() ? arma::datum::nan : cost.score);
  });
}

int32_t imrep_model_summary(const imrep_model* model, int32_t verbose, const char** summary) {
  return guarded(__func__, [&] {
    store(summary, lasting_text(required(model, "model"), verbose != 0 ? "verbose" : "brief",
                                [&] { return summary_of(model->value, verbose != 0); }));
  });
}

int32_t imrep_model_summary_table(const imrep_model* model, const char* name, const char** table) {
  return guarded(__func__, [&] {
    store(table, lasting_text(required(model, "model"), text("table ", required_text(name, "name")),
                              [&] { return summary_table_of(model->value, name); }));
  });
}

int32_t imrep_model_disturbance_sizes(const imrep_model* model, int64_t* nz) {
  return guarded(__func__, [&] { store(nz, required(model, "model").value.disturbance.a.n_rows); });
}

int32_t imrep_model_disturbance(const imrep_model* model, double* sample_time, double* a,
                                int64_t lda, double* k, int64_t ldk, double* c, int64_t ldc,
                                double* covariance, int64_t ldcovariance) {
  return guarded(__func__, [&] {
    const Disturbance& disturbance = required(model, "model").value.disturbance;
    const arma::uword p = model->value.system.outputs();
    const arma::mat unknown(p, p, arma::fill::value(arma::datum::nan));
    check_target(k, ldk, disturbance.a.n_rows, "k");
    check_target(c, ldc, p, "c");
    check_target(covariance, ldcovariance, p, "covariance");
    write_matrix(disturbance.a, a, lda, "a");
    write_matrix(disturbance.k, k, ldk, "k");
    write_matrix(disturbance.c, c, ldc, "c");
    write_matrix(disturbance.sample_time > 0 ? disturbance.covariance : unknown, covariance,
                 ldcovariance, "covariance");
    store(sample_time, disturbance.sample_time);
  });
}

int32_t imrep_model_save(const imrep_model* model, const char* path) {
  return guarded(__func__, [&] {
    save_model(required(model, "model").value, std::string(required_text(path, "path")));
  });
}

int32_t imrep_model_load(const char* path, imrep_model** model) {
  return guarded(__func__, [&] {
    create(model, "model", [&] { return load_model(std::string(required_text(path, "path"))); });
  });
}

int32_t imrep_model_serialise(const imrep_model* model, int64_t capacity, void* bytes,
                              int64_t* size) {
  return guarded(__func__, [&] {
    const std::string json = json_of(required(model, "model").value);
    if (bytes != nullptr) {
      checked_size(capacity, "capacity", static_cast<int64_t>(json.size()), INT64_MAX);
      std::copy(json.begin(), json.end(), static_cast<char*>(bytes));
    }
    store(size, json.size());
  });
}

int32_t imrep_model_deserialise(int64_t size, const void* bytes, imrep_model** model) {
  return guarded(__func__, [&] {
    create(model, "model", [&] {
      const arma::uword length = checked_size(size, "size", 0, model_file_bytes);
      return model_from_json({&required(static_cast<const char*>(bytes), "bytes"), length});
    });
  });
}
