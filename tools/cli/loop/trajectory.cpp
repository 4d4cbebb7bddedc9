#include "loop/trajectory.hpp"

#include <algorithm>
#include <cmath>

#include "data_options.hpp"

namespace imrep::cli {
namespace {

// A signal between its samples, and its mean over a span. It keeps its last value.
class PlannedSignal {
 public:
  PlannedSignal(const std::vector<double>& times, const double* values, bool held)
      : times_(&times), values_(values), held_(held) {}

  double at(double time) const {
    const std::size_t next = after(time);
    if (held_ || next == times_->size()) {
      return values_[next - 1];
    }
    const double start = (*times_)[next - 1];
    return std::lerp(values_[next - 1], values_[next], (time - start) / ((*times_)[next] - start));
  }

  double mean(double from, double to) const {
    double sum = 0;
    double start = from;
    for (std::size_t next = after(from); start < to; ++next) {
      const double end = next < times_->size() ? std::min((*times_)[next], to) : to;
      sum += at((start + end) / 2) * (end - start);
      start = end;
    }
    return sum / (to - from);
  }

 private:
  std::size_t after(double time) const {
    return std::ranges::upper_bound(*times_, time) - times_->begin();
  }

  const std::vector<double>* times_;
  const double* values_;
  bool held_;
};

}  // namespace

// The controller holds each input for a step, so it gets the planned input's mean over that step.
Trajectory::Trajectory(const std::string& path, const imrep_model* model, double dt) {
  constexpr double most_steps = 1e7;
  const Record record = load_record(path, {}, model);
  std::vector<double> times(record.samples());
  for (std::int64_t k = 0; k < record.samples(); ++k) {
    times[k] = record.t.empty() ? k * record.dt : record.t[k] - record.t[0];
    for (const Matrix* signal : {&record.u, &record.y}) {
      for (std::int64_t j = 0; j < signal->columns; ++j) {
        if (!std::isfinite((*signal)(k, j))) {
          refuse(printable(path), " lacks a value in row ", k + 1, ", but a plan needs them all");
        }
      }
    }
  }
  const double last = std::ceil(times.back() / dt - 1e-6);
  if (last > most_steps) {
    refuse(printable(path), " lasts ", last, " steps, past the limit of ", most_steps);
  }
  const std::int64_t rows = static_cast<std::int64_t>(last) + 1;
  inputs_ = Matrix(rows, record.u.columns);
  outputs_ = Matrix(rows, record.y.columns);
  std::int32_t hold = 0;
  check(imrep_model_hold(model, &hold));
  for (std::int64_t k = 0; k < rows; ++k) {
    for (std::int64_t j = 0; j < inputs_.columns; ++j) {
      inputs_(k, j) = PlannedSignal(times, record.u.column(j), hold == IMREP_HOLD_ZOH)
                          .mean(k * dt, (k + 1) * dt);
    }
    for (std::int64_t i = 0; i < outputs_.columns; ++i) {
      outputs_(k, i) = PlannedSignal(times, record.y.column(i), false).at(k * dt);
    }
  }
}

std::vector<double> Trajectory::row_of(const Matrix& signal, std::int64_t step) {
  std::vector<double> row(signal.columns);
  for (std::int64_t j = 0; j < signal.columns; ++j) {
    row[j] = signal(std::min(step, signal.rows - 1), j);
  }
  return row;
}

}  // namespace imrep::cli
