// What is asked of a table of a frequency response, and what comes out of it.
#pragma once

#include <complex>
#include <optional>
#include <string>
#include <vector>

namespace imrep::cli {

// Columns are names or numbers from 1, one for each pair of channels. What is empty goes by the
// file.
struct ResponseSelection {
  bool names_columns() const {
    return frequency || !real.empty() || !imaginary.empty() || !gain.empty() || !phase.empty();
  }

  bool is_given() const {
    return names_columns() || !weight.empty() || !coherence.empty() || !band.empty() ||
           !frequency_unit.empty() || !gain_unit.empty() || !phase_unit.empty();
  }

  std::optional<std::string> frequency;
  std::vector<std::string> real;
  std::vector<std::string> imaginary;
  std::vector<std::string> gain;
  std::vector<std::string> phase;
  std::vector<std::string> weight;  // or one for all pairs
  std::vector<std::string> coherence;
  std::string frequency_unit;  // Hz, kHz, MHz or rad/s
  std::string gain_unit;       // plain or db
  std::string phase_unit;      // deg or rad
  std::string band;            // LOW:HIGH, in the unit of the frequency column
};

struct ResponsePoint {
  double frequency = 0;  // radians per second
  std::complex<double> value;
  double weight = 1;
};

struct Response {
  std::string name;
  std::vector<std::string> input_names;
  std::vector<std::string> output_names;
  std::vector<std::vector<ResponsePoint>> pairs;  // entry output + input * outputs, by frequency
};

}  // namespace imrep::cli
