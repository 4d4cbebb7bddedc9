// Handles of every type, made from one record. Each lives as long as the fixture.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "abi/record.hpp"
#include "imrep/imrep.h"

namespace imrep::test {

// A new type of handle joins here, and gets its `state_of` in handle_state.cpp.
using AnyHandle =
    std::variant<imrep_options*, imrep_data*, imrep_model*, imrep_plan*, imrep_pencil*,
                 imrep_differentiator*, imrep_excitation*, imrep_gramian*, imrep_stream*,
                 imrep_estimator*, imrep_tuning*, imrep_controller*, imrep_code*>;

class Fixture : public TwoLags {
 public:
  // All that this fixture has made, in that order.
  const std::vector<AnyHandle>& handles() const { return handles_; }

  // The settings are pairs of a name and a value.
  imrep_options* options(const char* task, const std::vector<const char*>& settings = {});
  imrep_data* data();
  imrep_data* response();  // of the same plant, at a few frequencies
  imrep_gramian* gramian();
  imrep_stream* stream(int64_t length = samples);
  imrep_estimator* estimator();

  // The record again and again, as one channel of `length` samples.
  const double* repeated(const std::vector<double>& signal, int64_t length);

  // Identified once for the whole run, so that it has candidates and standard errors.
  static const imrep_model* model();

  // For a call that leaves a text in its model.
  imrep_model* copy_of(const imrep_model* original);

  // Each of these carries a warning.
  imrep_model* reduced_model();
  imrep_plan* plan();
  imrep_pencil* pencil();
  imrep_differentiator* differentiator();
  imrep_excitation* excitation();
  imrep_tuning* tuning();
  imrep_controller* controller();
  imrep_code* code();

  // A file that holds the model.
  const char* model_path();

  // The bytes of a handle.
  template <class Handle>
  const std::string& bytes(const Handle* handle,
                           int32_t (*serialise)(const Handle*, int64_t, void*, int64_t*)) {
    int64_t size = 0;
    check(serialise(handle, 0, nullptr, &size));
    bytes_.resize(size);
    check(serialise(handle, size, bytes_.data(), &size));
    return bytes_;
  }

  // Where the call under test puts a new handle.
  template <class Handle>
  Handle** fresh(void (*destroy)(Handle*)) {
    destroy_created = [destroy](void* handle) { destroy(static_cast<Handle*>(handle)); };
    return reinterpret_cast<Handle**>(&created);
  }

  void* created = nullptr;
  std::function<void(void*)> destroy_created;

  // Throws unless the status is IMREP_OK.
  static void check(int32_t status);

 private:
  imrep_model* static_model(const std::vector<double>& gain, int64_t outputs);

  template <class Handle, class Create, class... Arguments>
  Handle* owned(void (*destroy)(Handle*), Create create, Arguments... arguments) {
    Handle* handle = nullptr;
    check(create(arguments..., &handle));
    owned_.emplace_back(handle, destroy);
    handles_.emplace_back(handle);
    return handle;
  }

  std::vector<std::shared_ptr<void>> owned_;
  std::vector<AnyHandle> handles_;
  std::vector<std::vector<double>> signals_;
  std::string bytes_;
  std::string path_;
};

}  // namespace imrep::test
