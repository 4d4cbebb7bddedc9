// The samples that an identification did not take at face value.
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/model_record.hpp"

using namespace imrep;
using namespace imrep::capi;

int32_t imrep_data_set_start(imrep_data* data, int64_t record, double start) {
  return guarded(__func__, [&] {
    std::vector<Record>& records = required(data, "data").value.records;
    records[checked_index(record, "record", records.size())].start = checked_finite(start, "start");
  });
}

int32_t imrep_model_bad_samples_count(const imrep_model* model, int64_t* count) {
  return guarded(__func__,
                 [&] { store(count, required(model, "model").value.origin.bad_samples.size()); });
}

int32_t imrep_model_bad_samples(const imrep_model* model, int64_t index, const char** kind,
                                int64_t* record, int64_t* channel, int64_t* first, int64_t* count,
                                double* first_time, double* last_time, double* value) {
  return guarded(__func__, [&] {
    const std::vector<BadSamples>& runs = required(model, "model").value.origin.bad_samples;
    const BadSamples& bad = runs[checked_index(index, "index", runs.size())];
    store(kind, bad.kind.c_str());
    store(record, bad.record);
    store(channel, bad.channel);
    store(first, bad.first);
    store(count, bad.count);
    store(first_time, bad.start);
    store(last_time, bad.end);
    store(value, bad.value);
  });
}

int32_t imrep_without_bad_samples(const imrep_model* model, int64_t samples, const double* t,
                                  double dt, const double* u, int64_t ldu, const double* y,
                                  int64_t ldy, int32_t* recognised, double* u_used,
                                  int64_t ldu_used, double* y_used, int64_t ldy_used) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const Record record = read_record_for(value, samples, t, dt, u, ldu, y, ldy);
    check_target(y_used, ldy_used, record.clock.size(), "y_used");
    const std::optional<Record> cleaned = without_bad_samples(record, value.origin.bad_samples);
    const Record& used = cleaned ? *cleaned : record;
    write_matrix(used.inputs, u_used, ldu_used, "u_used");
    write_matrix(used.outputs, y_used, ldy_used, "y_used");
    store(recognised, cleaned.has_value());
  });
}
