// Identification of records that are never held in memory.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "identify/checks/settings.hpp"
#include "model/system/model.hpp"
#include "signal/gramian/sample_queue.hpp"
#include "signal/record/decimator.hpp"

namespace imrep {

struct StreamSettings {
  IdentifySettings identify;     // but for the method, window, alpha and threads
  std::optional<double> memory;  // the time in which a sample's weight falls to 1 / e
};

// The Gramians of windows of 16, 32, 64, ... samples. From 512 on they are fed by a chain of
// decimators, so the whole ladder costs little more than its first rungs. It grows with the
// logarithm of the longest experiment.
class Stream {
 public:
  Stream(arma::uword inputs, arma::uword outputs, double step, StreamSettings settings);

  std::vector<std::string> input_names;
  std::vector<std::string> output_names;

  // Each of these leaves the stream as it was if it throws, as `add` does where check_samples does.
  void add(const SampleView& view);
  void cut();
  void merge(Stream other);

  double step() const { return step_; }
  const StreamSettings& settings() const { return settings_; }
  arma::uword samples() const { return samples_; }
  const std::vector<Gramian>& rungs() const { return rungs_; }

  // The format is described in docs/streaming.md. Reading throws invalid_format.
  std::vector<std::uint8_t> serialised() const;
  static Stream deserialised(std::span<const std::uint8_t> bytes);

 private:
  template <class Change>
  void all_or_nothing(bool several_feeds, const Change& change);
  void feed(arma::mat samples);
  bool add_stage();

  double step_;
  StreamSettings settings_;
  arma::uword samples_ = 0;
  SampleQueue queue_;
  std::vector<Gramian> rungs_;         // by rising window
  std::vector<Decimator> decimators_;  // one after each stage
};

// The best model of the samples so far, with warnings. The settings may differ from the stream's
// own only in what does not shape the Gramians.
Model stream_model(const Stream& stream, const StreamSettings& wanted);

}  // namespace imrep
