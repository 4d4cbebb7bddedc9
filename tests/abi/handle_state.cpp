#include "abi/handle_state.hpp"

#include <cstdint>
#include <vector>

#include "capi/option_set.hpp"

namespace imrep::test {
namespace {

constexpr std::int64_t room_rows = 64;  // the leading dimension of every matrix below

// Lends zeroed room for outputs of any type, and joins what was written to it.
class Outputs {
 public:
  template <class Value = double>
  Value* room(std::size_t count = 1) {
    return reinterpret_cast<Value*>(rooms_.emplace_back(count * sizeof(Value)).data());
  }
  std::int64_t* size() { return room<std::int64_t>(); }
  double* matrix() { return room(room_rows * 8); }

  std::string bytes() const {
    std::string all;
    for (const std::vector<char>& part : rooms_) {
      all.append(part.data(), part.size());
    }
    return all;
  }

 private:
  std::vector<std::vector<char>> rooms_;
};

// The interface has no way to read an option back.
std::string observed(imrep_options* options) {
  std::string state = options->value.progress.wants_to_cancel ? "callback" : "";
  for (const capi::OptionSpec& option : options->value.table()) {
    if (options->value.given(option.name)) {
      const auto values = options->value.reals(option.name).value_or(std::vector<double>());
      state.append(option.name)
          .append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double));
    }
  }
  return state;
}

std::string observed(imrep_model* model) {
  return Fixture().bytes(model, imrep_model_serialise);
}

std::string observed(imrep_stream* stream) {
  return Fixture().bytes(stream, imrep_stream_serialise);
}

// A model carries the names, the number of samples and the fit.
std::string observed(imrep_data* data) {
  Fixture f;
  const imrep_options* quick =
      f.options("identify", {"method", "direct", "order", "1", "window", "2", "hold", "zoh"});
  imrep_model* model = nullptr;
  int64_t records = 0;
  Fixture::check(imrep_data_sizes(data, nullptr, nullptr, &records));
  Fixture::check(imrep_identify(
      data, records > 0 ? quick : f.options("identify", {"method", "direct", "order", "1"}),
      &model));
  std::string state = observed(model);
  imrep_model_destroy(model);
  return state;
}

// More samples bring the unfinished windows into the matrix.
std::string observed(imrep_gramian* gramian) {
  const TwoLags more;
  Outputs out;
  Fixture::check(
      imrep_gramian_add(gramian, room_rows, more.u.data(), room_rows, more.y.data(), room_rows));
  Fixture::check(imrep_gramian_sizes(gramian, out.size(), out.size(), out.size(), out.size()));
  Fixture::check(imrep_gramian_matrix(gramian, 0, out.matrix(), room_rows));
  return out.bytes();
}

// Each step shows the samples that it still remembers.
std::string observed(imrep_differentiator* differentiator) {
  Outputs out;
  for (int k = 0; k < room_rows; ++k) {
    Fixture::check(imrep_differentiator_step(differentiator, k, out.room(room_rows)));
  }
  return out.bytes();
}

std::string observed(imrep_plan* plan) {
  Outputs out;
  Fixture::check(imrep_plan_trajectory(plan, out.matrix(), room_rows, out.matrix(), room_rows,
                                       out.matrix(), room_rows));
  return out.bytes();
}

std::string observed(imrep_pencil* pencil) {
  Outputs out;
  Fixture::check(imrep_pencil_form(pencil, out.matrix(), room_rows, out.matrix(), room_rows,
                                   out.matrix(), room_rows, out.matrix(), room_rows));
  return out.bytes();
}

std::string observed(imrep_excitation* excitation) {
  Outputs out;
  Fixture::check(imrep_excitation_inputs(excitation, out.matrix(), 8 * room_rows));
  return out.bytes();
}

std::string observed(imrep_estimator* estimator) {
  const double one = 1;
  Outputs out;
  Fixture::check(imrep_estimator_step(estimator, &one, &one, out.matrix(), out.matrix(), out.room(),
                                      out.room()));
  return out.bytes();
}

std::string observed(imrep_tuning* tuning) {
  Outputs out;
  Fixture::check(imrep_tuning_gains(tuning, out.room(), out.room(), out.room(), out.room(),
                                    out.room(), out.room()));
  return out.bytes();
}

std::string observed(imrep_code* code) {
  const char* source = nullptr;
  Fixture::check(imrep_code_text(code, &source, nullptr));
  return source;
}

// So near to rest that no limit hides what it knows.
std::string observed(imrep_controller* controller) {
  const std::vector<double> outputs{1e-4, 2e-4};
  Outputs out;
  Fixture::check(imrep_controller_step(controller, nullptr, outputs.data(), nullptr, out.room(),
                                       out.room<std::int32_t>()));
  return out.bytes();
}

}  // namespace

std::string state_of(const AnyHandle& handle) {
  return std::visit([](auto* typed) { return observed(typed); }, handle);
}

}  // namespace imrep::test
