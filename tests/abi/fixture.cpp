#include "abi/fixture.hpp"

#include <unistd.h>

#include <array>
#include <filesystem>
#include <stdexcept>

namespace imrep::test {

void Fixture::check(int32_t status) {
  if (status != IMREP_OK) {
    throw std::runtime_error(imrep_last_error());
  }
}

imrep_options* Fixture::options(const char* task, const std::vector<const char*>& settings) {
  imrep_options* result = owned(imrep_options_destroy, imrep_options_create, task);
  for (std::size_t i = 0; i < settings.size(); i += 2) {
    check(imrep_options_set_text(result, settings[i], settings[i + 1]));
  }
  return result;
}

imrep_data* Fixture::data() {
  imrep_data* result = owned(imrep_data_destroy, imrep_data_create, 1, 1);
  check(imrep_data_add(result, samples, nullptr, dt, u.data(), samples, y.data(), samples));
  return result;
}

imrep_data* Fixture::response() {
  imrep_data* result = owned(imrep_data_destroy, imrep_data_create, 1, 1);
  for (int k = 0; k < 16; ++k) {
    const double w = 0.1 * std::pow(1.5, k);
    const double re = 1 / (1 + w * w) + 16 / (16 + w * w) + 1e-4 * std::sin(k * k);
    const double im = -w / (1 + w * w) - 4 * w / (16 + w * w);
    check(imrep_data_add_response(result, 0, 0, 1, &w, &re, &im, nullptr));
  }
  return result;
}

imrep_gramian* Fixture::gramian() {
  imrep_gramian* result = owned(imrep_gramian_destroy, imrep_gramian_create, 1, 1, 4, dt, 30 * dt,
                                0.0, IMREP_HOLD_ZOH, 0);
  check(imrep_gramian_add(result, samples, u.data(), samples, y.data(), samples));
  return result;
}

imrep_stream* Fixture::stream(int64_t length) {
  imrep_stream* result =
      owned(imrep_stream_destroy, imrep_stream_create, options("stream", {"order", "2"}), 1, 1, dt);
  check(imrep_stream_add(result, length, repeated(u, length), length, repeated(y, length), length));
  return result;
}

const double* Fixture::repeated(const std::vector<double>& signal, int64_t length) {
  std::vector<double>& result = signals_.emplace_back();
  for (int64_t k = 0; k < length; ++k) {
    result.push_back(signal[k % samples]);
  }
  return result.data();
}

const imrep_model* Fixture::model() {
  static Fixture lasting;
  static const imrep_model* result =
      lasting.owned(imrep_model_destroy, imrep_identify, lasting.data(),
                    lasting.options("identify", {"order", "2"}));
  return result;
}

imrep_model* Fixture::copy_of(const imrep_model* original) {
  const std::string& json = bytes(original, imrep_model_serialise);
  return owned(imrep_model_destroy, imrep_model_deserialise, std::ssize(json), json.data());
}

imrep_model* Fixture::reduced_model() {
  const std::array<double, 4> a{-1, 0, 0, -2};
  const std::array<double, 2> first_state{1, 0};
  return owned(imrep_model_destroy, imrep_model_from_state_space, nullptr, 2, 1, 1, a.data(), 2,
               first_state.data(), 2, first_state.data(), 1, nullptr, 1, nullptr, nullptr, nullptr,
               IMREP_HOLD_ZOH);
}

imrep_plan* Fixture::plan() {
  const double one = 1;
  const imrep_model* unstable =
      owned(imrep_model_destroy, imrep_model_from_state_space, nullptr, 1, 1, 1, &one, 1, &one, 1,
            &one, 1, nullptr, 1, nullptr, nullptr, nullptr, IMREP_HOLD_ZOH);
  return owned(imrep_plan_destroy, imrep_plan_create, unstable, nullptr, nullptr, nullptr, &one,
               2.0, dt);
}

// [s, 1, 0; 0, 1e-3 s, 1], with the tolerance just below its small entry.
imrep_pencil* Fixture::pencil() {
  const std::array<double, 6> e{1, 0, 0, 1e-3, 0, 0};
  const std::array<double, 6> a{0, 0, -1, 0, 0, -1};
  return owned(imrep_pencil_destroy, imrep_pencil_create,
               options("pencil", {"tolerance", "7e-4", "balance", "no"}), 2, 3, e.data(), 2,
               a.data(), 2);
}

imrep_differentiator* Fixture::differentiator() {
  return owned(imrep_differentiator_destroy, imrep_differentiator_create,
               options("differentiator", {"window", "0.6"}), dt);
}

imrep_excitation* Fixture::excitation() {
  return owned(imrep_excitation_destroy, imrep_excitation_create,
               options("excite", {"signal", "multisine", "lines", "1"}), 1, 10.0, dt);
}

imrep_estimator* Fixture::estimator() {
  return owned(imrep_estimator_destroy, imrep_estimator_create, model(), nullptr, dt);
}

// A gain behind a dead time.
imrep_model* Fixture::static_model(const std::vector<double>& gain, int64_t outputs) {
  const std::array<double, 2> delays{2 * dt, 2 * dt};
  return owned(imrep_model_destroy, imrep_model_from_state_space, nullptr, 0,
               std::ssize(gain) / outputs, outputs, nullptr, 1, nullptr, 1, nullptr, outputs,
               gain.data(), outputs, nullptr, nullptr, delays.data(), IMREP_HOLD_ZOH);
}

imrep_tuning* Fixture::tuning() {
  return owned(imrep_tuning_destroy, imrep_tuning_create, static_model({2, 1, 1, 1}, 2),
               options("tune", {"type", "pi", "dt", "0.2", "current", "0.1,0.1"}), 0, 0);
}

imrep_code* Fixture::code() {
  return owned(imrep_code_destroy, imrep_tuning_code, tuning(), nullptr, "pid");
}

imrep_controller* Fixture::controller() {
  return owned(imrep_controller_destroy, imrep_controller_create, static_model({1, 2}, 2),
               options("control", {"input_rate", "0.1", "output_max", "0.6", "preview", "4"}),
               nullptr, dt);
}

const char* Fixture::model_path() {
  static int files = 0;  // a fixture may outlive the next one's making
  const std::string name = "imrep-abi-" + std::to_string(getpid()) + "-" + std::to_string(++files);
  path_ = (std::filesystem::temp_directory_path() / name).string();
  check(imrep_model_save(model(), path_.c_str()));
  owned_.emplace_back(nullptr, [path = path_](void* /*none*/) { unlink(path.c_str()); });
  return path_.c_str();
}

}  // namespace imrep::test
