#pragma once

#include <string>
#include <vector>

namespace imrep::cli {

// One channel of a joined record, on its own clock.
struct TimedChannel {
  // The median; infinite for a single sample.
  double usual_step() const;

  std::string title;
  std::vector<double> times;
  std::vector<double> values;
};

// An input's value between its own samples. A plant cannot be simulated without it.
class InputCourse {
 public:
  // Keeps a reference to the channel. `finest_step` is that of the record's fastest channel.
  InputCourse(const TimedChannel& channel, double finest_step);

  // At a time before sample `next`, and after the one before it. NaN where it is not known.
  double at(double time, std::size_t next) const;

  // The time up to which it is known.
  double end() const;

  bool is_smooth() const { return smooth_; }

 private:
  const TimedChannel& channel_;
  bool smooth_;
  double longest_step_;  // past this, samples were lost
};

}  // namespace imrep::cli
