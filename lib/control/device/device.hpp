// The C source that both the library and generated controllers run, for use from C++.
#pragma once

#include <math.h>

#include <armadillo>
#include <deque>
#include <string>
#include <vector>

#include "flags.h"
#include "model/system/model.hpp"

namespace imrep {

namespace device {
extern "C" {
#include "pid.h"
#include "predictive.h"
}
}  // namespace device

// Fills the members of a device's tables, owns their arrays, and lists them under their names in C.
class DeviceTables {
 public:
  struct Entry {
    std::string name;
    bool is_array;
    std::vector<double> reals;  // at most one of these has values
    std::vector<device::Index> integers;
  };

  void set(std::string name, double& member, double value);
  void set(std::string name, device::Index& member, arma::uword value);

  // An empty array is a null pointer.
  void set(std::string name, const double*& member, const arma::mat& values);
  void set(std::string name, const device::Index*& member, const arma::uvec& values);

  const std::deque<Entry>& entries() const { return entries_; }

 private:
  std::deque<Entry> entries_;
};

// The memory of a device's state. `lay_out` takes a pool, and is called twice.
struct DeviceMemory {
  DeviceMemory() = default;
  DeviceMemory(const DeviceMemory&) = delete;
  DeviceMemory(DeviceMemory&&) = default;
  DeviceMemory& operator=(DeviceMemory&&) = default;

  template <class LayOut>
  void allocate(const LayOut& lay_out) {
    device::Pool counting{};
    lay_out(&counting);
    reals.resize(counting.reals_used);
    integers.resize(counting.integers_used);
    device::Pool pool{reals.data(), integers.data(), 0, 0};
    lay_out(&pool);
  }

  std::vector<double> reals;
  std::vector<device::Index> integers;
};

// Sets the members named "curves.*".
void set_curves(DeviceTables& tables, device::Curves& member,
                const std::vector<InputCurve>& curves);

// Sets the members named "programme.*".
void set_programme(DeviceTables& tables, device::Programme& programme, const arma::mat& rows,
                   const arma::vec& softness);

}  // namespace imrep
