#include "signal/noise/whitener.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/aligned_buffer.hpp"
#include "linalg/lanes.hpp"

namespace imrep {
namespace {

using std::size_t;

constexpr size_t most_states = 2 * Cascade::most_sections;

// Where each field of a filter starts.
constexpr size_t state_field = 4 * Cascade::most_sections;
constexpr size_t root_field = state_field + most_states;
constexpr size_t product_field = root_field + most_states * most_states;
constexpr size_t logarithm_field = product_field + 1;
constexpr size_t fields = logarithm_field + 1;

constexpr size_t schedule_width = 2 + most_states;
constexpr std::array<double, schedule_width> steady_plan{1};

// With less variance left in its state, a filter is the plain inverse of the cascade.
constexpr double steady_variance = 1e-11;

// A start is stationary over at most 2^20 steps, which bounds the variance of a drift.
constexpr int most_doublings = 20;

struct LeadBlock {
  size_t rows;
  const double* signal;
  const std::uint8_t* steps;
  size_t lanes;
  size_t used_lanes;
  bool started;
  double tolerance;
  double* filters;
  double* outputs;
  double* schedule;
};

// The inverse sections in transposed direct form: e = v + the sum of their first states.
template <size_t Width, size_t Sections>
struct InverseCascade {
  using Lanes = typename LanesOfWidth<Width>::Type;
  using State = Lanes[2 * Sections];

  [[gnu::always_inline]] static void add_prediction(const State& state, Lanes& sum) {
#pragma GCC unroll 4
    for (size_t i = 0; i < Sections; ++i) {
      sum += state[2 * i];
    }
  }

  [[gnu::always_inline]] LoadedLanes<Width> pass(State& state, const Lanes& sample) const {
    Lanes in = sample;
#pragma GCC unroll 4
    for (size_t i = 0; i < Sections; ++i) {
      const Lanes out = in + state[2 * i];
      state[2 * i] = state[2 * i + 1] - taps[4 * i] * in + taps[4 * i + 2] * out;
      state[2 * i + 1] = taps[4 * i + 3] * out - taps[4 * i + 1] * in;
      in = out;
    }
    return {in};
  }

  // A step without a sample, and with no innovation.
  [[gnu::always_inline]] void coast(State& state) const {
    Lanes sum{};
    add_prediction(state, sum);
    pass(state, -sum);
  }

  // A step under the gain and the scale that the Kalman filter has found for it.
  [[gnu::always_inline]] LoadedLanes<Width> follow(State& state, const Lanes& sample,
                                                   const double* plan) const {
    for (int step = 0; step < plan[1]; ++step) {
      coast(state);
    }
    Lanes innovation = sample;
    add_prediction(state, innovation);
    if (plan[0] != 0) {
#pragma GCC unroll 8
      for (size_t i = 0; i < 2 * Sections; ++i) {
        state[i] -= plan[2 + i] * innovation;
      }
      pass(state, sample);
    }
    return {innovation * plan[0]};
  }

  Lanes taps[4 * Sections];
};

// One square-root filter per lane. A seen sample is a known input of the inverse cascade, so only
// the start and the missing samples bring uncertainty.
template <size_t Width, size_t Sections>
struct SquareRootFilter {
  using Lanes = typename LanesOfWidth<Width>::Type;
  static constexpr size_t n = 2 * Sections;
  using State = Lanes[n];

  [[gnu::always_inline]] static void take_root(Lanes& x) {
    double values[Width];
    std::memcpy(values, &x, sizeof(x));
    for (double& value : values) {
      value = std::sqrt(value);
    }
    std::memcpy(&x, values, sizeof(x));
  }

  template <class Copy>
  [[gnu::always_inline]] void exchange(double* first, size_t stride, Copy copy) {
    for (size_t i = 0; i < 4 * Sections; ++i) {
      copy(cascade.taps[i], first + i * stride);
    }
    for (size_t i = 0; i < n; ++i) {
      copy(mean[i], first + (state_field + i) * stride);
      for (size_t j = 0; j < n; ++j) {
        copy(root[j][i], first + (root_field + j * n + i) * stride);
      }
    }
    copy(product, first + product_field * stride);
    copy(logarithm, first + logarithm_field * stride);
  }

  // A triangular root of wide wide', by modified Gram-Schmidt on the rows of `wide`.
  [[gnu::always_inline]] void compress(State* wide, size_t columns) {
    for (size_t i = 0; i < n; ++i) {
      Lanes length = Lanes{} + 1e-300;
      for (size_t j = 0; j < columns; ++j) {
        length += wide[j][i] * wide[j][i];
      }
      take_root(length);
      const Lanes scale = 1 / length;
      for (size_t j = 0; j < columns; ++j) {
        wide[j][i] *= scale;
      }
      for (size_t k = 0; k < n; ++k) {
        Lanes share = k == i ? length : Lanes{};
        for (size_t j = 0; k > i && j < columns; ++j) {
          share += wide[j][k] * wide[j][i];
        }
        for (size_t j = 0; k > i && j < columns; ++j) {
          wide[j][k] -= share * wide[j][i];
        }
        root[i][k] = share;
      }
    }
  }

  [[gnu::always_inline]] static void multiply(const State (&left)[n], const State (&right)[n],
                                              State* result) {
    for (size_t j = 0; j < n; ++j) {
      for (size_t i = 0; i < n; ++i) {
        result[j][i] = Lanes{};
        for (size_t k = 0; k < n; ++k) {
          result[j][i] += left[k][i] * right[j][k];
        }
      }
    }
  }

  [[gnu::always_inline]] static double size_of(const State (&matrix)[n]) {
    double sum = 0;
    for (size_t j = 0; j < n; ++j) {
      for (size_t i = 0; i < n; ++i) {
        sum += matrix[j][i][0] * matrix[j][i][0];
      }
    }
    return sum;
  }

  // Each step without a sample adds the column of its innovation.
  [[gnu::always_inline]] void skip(size_t steps) {
    constexpr size_t most_at_once = 12;
    while (steps > 0) {
      const size_t count = std::min(steps, most_at_once);
      State wide[n + most_at_once];
      State answer = {};
      std::memcpy(wide, root, sizeof(root));
      cascade.pass(answer, Lanes{} + 1);
      for (size_t step = 0; step < count; ++step) {
        std::memcpy(wide[n + step], answer, sizeof(answer));
        cascade.coast(answer);
        cascade.coast(mean);
        for (size_t j = 0; j < n; ++j) {
          cascade.coast(wide[j]);
        }
      }
      compress(wide, n + count);
      steps -= count;
    }
  }

  // P(2 t) = P(t) + A^t P(t) A^t'.
  [[gnu::always_inline]] void start() {
    State power[n] = {};
    for (size_t j = 0; j < n; ++j) {
      power[j][j] += 1;
      cascade.coast(power[j]);
    }
    cascade.pass(root[0], Lanes{} + 1);
    for (int doubling = 0; doubling < most_doublings && size_of(power) > 1e-20; ++doubling) {
      State work[2 * n];
      std::memcpy(work, root, sizeof(root));
      multiply(power, root, work + n);
      compress(work, 2 * n);
      multiply(power, power, work);
      std::memcpy(power, work, sizeof(power));
    }
  }

  // Potter's update. It scales the innovation, and leaves the scale and the gain in `plan`.
  [[gnu::always_inline]] void correct(Lanes& innovation, double* plan) {
    State seen;
    State spread;
    Lanes variance = Lanes{} + 1;
#pragma GCC unroll 8
    for (size_t j = 0; j < n; ++j) {
      seen[j] = Lanes{};
      cascade.add_prediction(root[j], seen[j]);
      variance += seen[j] * seen[j];
#pragma GCC unroll 8
      for (size_t i = 0; i < n; ++i) {
        spread[i] = j == 0 ? root[j][i] * seen[j] : spread[i] + root[j][i] * seen[j];
      }
    }
    Lanes deviation = variance;
    take_root(deviation);
    const Lanes shrink = 1 / (variance + deviation);
    const Lanes scale = shrink * (deviation + 1);
#pragma GCC unroll 8
    for (size_t j = 0; j < n; ++j) {
#pragma GCC unroll 8
      for (size_t i = 0; i < n; ++i) {
        root[j][i] -= shrink * seen[j] * spread[i];
      }
      cascade.pass(root[j], Lanes{});
      const Lanes gain = spread[j] * (scale * scale);
      mean[j] -= gain * innovation;
      plan[2 + j] = gain[0];
    }
    innovation *= scale;
    plan[0] = scale[0];
    product *= variance;
    if (product[0] > 1e100) {
      for (size_t lane = 0; lane < Width; ++lane) {
        logarithm[lane] += std::log(product[lane]);
      }
      product = Lanes{} + 1;
    }
  }

  // What the state's variance will yet add to the innovations' is a geometric series, whose ratio
  // shows from one call to the next, `period` rows later. Where it is negligible, it is dropped.
  [[gnu::always_inline]] bool settles(double tolerance, size_t period, double& earlier) {
    const double size = size_of(root);
    const double before = std::exchange(earlier, size);
    if (size >= steady_variance && !(period * size * before < tolerance * (before - size))) {
      return false;
    }
    std::memset(root, 0, sizeof(root));
    earlier = 0;
    return true;
  }

  // Local copies stay in registers. Returns the row at which the samples are no longer regular.
  [[gnu::always_inline]] size_t run_steady(const LeadBlock& block, size_t k, double* outputs) {
    const InverseCascade<Width, Sections> taps = cascade;
    State state;
#pragma GCC unroll 8
    for (size_t i = 0; i < n; ++i) {
      state[i] = mean[i];
    }
    const size_t rows = block.rows;
    const size_t lanes = block.lanes;
    const double* signal = block.signal;
    const std::uint8_t* steps = block.steps;
    for (; k < rows && !std::isnan(signal[k]) && (steps == nullptr || steps[k] == 1); ++k) {
      const Lanes innovation = taps.pass(state, signal[k] - Lanes{}).lanes;
      store_lanes<Width>(innovation, outputs + k * lanes);
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < n; ++i) {
      mean[i] = state[i];
    }
    return k;
  }

  InverseCascade<Width, Sections> cascade;
  State mean;
  State root[n];  // of the state's covariance, column by column
  Lanes product;  // of the variances that are not yet in the logarithm
  Lanes logarithm;
};

// Returns whether the filter was steady throughout. The first lane goes last, and so its plan
// stays.
template <size_t Width, size_t Sections>
[[gnu::always_inline]] inline bool filter_lead(const LeadBlock& block) {
  using Filter = SquareRootFilter<Width, Sections>;
  using Lanes = typename Filter::Lanes;
  constexpr size_t check_period = 16;
  bool always_steady = true;
  for (size_t group = (block.used_lanes + Width - 1) / Width; group-- > 0;) {
    Filter filter;
    filter.exchange(block.filters + group * Width, block.lanes,
                    [](Lanes& x, const double* stored) { std::memcpy(&x, stored, sizeof(x)); });
    if (!block.started) {
      filter.start();
    }
    double* outputs = block.outputs + group * Width;
    size_t unseen = 0;  // steps that the filter has yet to skip
    double earlier = 0;
    for (size_t k = 0; k < block.rows; ++k) {
      if (k % check_period == 0 && unseen == 0 &&
          filter.settles(block.tolerance, check_period, earlier)) {
        const size_t first = std::exchange(k, filter.run_steady(block, k, outputs));
        always_steady = always_steady && k - first == block.rows;
        for (size_t row = first; !always_steady && group == 0 && row < k; ++row) {
          std::copy_n(steady_plan.begin(), schedule_width, block.schedule + row * schedule_width);
        }
        if (k == block.rows) {
          break;
        }
      }
      always_steady = false;
      double* plan = block.schedule + k * schedule_width;
      const bool missing = std::isnan(block.signal[k]);
      const int skipped = (block.steps != nullptr ? block.steps[k] - 1 : 0) + (missing ? 1 : 0);
      unseen += skipped;
      earlier = skipped > 0 ? 0 : earlier;
      if (!missing || k + 1 == block.rows) {
        filter.skip(std::exchange(unseen, 0));
      }
      plan[0] = 0;
      plan[1] = skipped;
      Lanes innovation{};
      if (!missing) {
        innovation = block.signal[k] - Lanes{};
        filter.cascade.add_prediction(filter.mean, innovation);
        filter.correct(innovation, plan);
        filter.cascade.pass(filter.mean, block.signal[k] - Lanes{});
      }
      store_lanes<Width>(innovation, outputs + k * block.lanes);
    }
    filter.exchange(block.filters + group * Width, block.lanes,
                    [](Lanes& x, double* stored) { std::memcpy(stored, &x, sizeof(x)); });
  }
  return always_steady;
}

struct FollowerBlock {
  RowBlock signals;
  size_t width;
  const Cascade* cascade;
  const double* schedule;  // null where the filter is steady
  double* states;          // a row of the signals' stride for each
  double* target;
};

// Each lane takes one signal. A step waits for the one before, so several vectors go side by side;
// spare ones repeat the last.
template <size_t Width, size_t Sections>
[[gnu::always_inline]] inline bool filter_followers(FollowerBlock block) {
  using Lanes = typename LanesOfWidth<Width>::Type;
  constexpr size_t abreast = Sections == 1 ? 3 : 2;
  constexpr size_t n = 2 * Sections;
  const size_t stride = block.signals.stride;
  InverseCascade<Width, Sections> cascade;
#pragma GCC unroll 16
  for (size_t i = 0; i < 4 * Sections; ++i) {
    cascade.taps[i] = Lanes{} + block.cascade->sections[i / 4][i % 4];
  }
  for (size_t first = 0; first < block.width; first += abreast * Width) {
    size_t columns[abreast];
    Lanes states[abreast][n];
#pragma GCC unroll 16
    for (size_t e = 0; e < abreast * n; ++e) {
      columns[e / n] = std::min(first + e / n * Width, block.width - Width);
      states[e / n][e % n] =
          load_lanes<Width>(block.states + e % n * stride + columns[e / n]).lanes;
    }
    for (size_t k = 0; block.schedule == nullptr && k < block.signals.rows; ++k) {
#pragma GCC unroll 3
      for (size_t v = 0; v < abreast; ++v) {
        const Lanes sample = load_lanes<Width>(block.signals.row(k) + columns[v]).lanes;
        store_lanes<Width>(cascade.pass(states[v], sample).lanes,
                           block.target + k * stride + columns[v]);
      }
    }
    for (size_t k = 0; block.schedule != nullptr && k < block.signals.rows; ++k) {
      const double* plan = block.schedule + k * schedule_width;
#pragma GCC unroll 3
      for (size_t v = 0; v < abreast; ++v) {
        const Lanes sample = load_lanes<Width>(block.signals.row(k) + columns[v]).lanes;
        store_lanes<Width>(cascade.follow(states[v], sample, plan).lanes,
                           block.target + k * stride + columns[v]);
      }
    }
    // Free responses die out, and denormal numbers are slow.
#pragma GCC unroll 16
    for (size_t e = 0; e < abreast * n; ++e) {
      const Lanes state = states[e / n][e % n];
      store_lanes<Width>(state * state > 1e-50 ? state : Lanes{},
                         block.states + e % n * stride + columns[e / n]);
    }
  }
  return true;
}

template <size_t Width>
struct WhiteningLoops {
  template <size_t Sections = 1, class Block>
  [[gnu::always_inline]] static bool run(size_t sections, Block block) {
    if constexpr (Sections < Cascade::most_sections) {
      if (sections > Sections) {
        return run<Sections + 1>(sections, block);
      }
    }
    if constexpr (std::is_same_v<Block, LeadBlock>) {
      return filter_lead<Width, Sections>(block);
    } else {
      return filter_followers<Width, Sections>(block);
    }
  }
};

}  // namespace

Whitener::Whitener(const Cascade& cascade, const std::vector<Neighbour>& neighbours,
                   double tolerance)
    : cascade_(cascade),
      tolerance_(tolerance),
      lanes_(padded_length(1 + neighbours.size())),
      filters_(fields * lanes_) {
  for (size_t lane = 0; lane < lanes_; ++lane) {
    const bool nudged = lane > 0 && lane <= neighbours.size();
    if (nudged) {
      per_distance_.push_back(1 / neighbours[lane - 1].distance);
    }
    for (size_t i = 0; i < state_field; ++i) {
      filters_[i * lanes_ + lane] =
          (nudged ? neighbours[lane - 1].cascade : cascade).sections.at(i / 4).at(i % 4);
    }
    filters_[product_field * lanes_ + lane] = 1;
  }
}

void Whitener::take(size_t rows, const double* signal, const std::uint8_t* steps) {
  rows_ = rows;
  outputs_.resize(rows * lanes_);
  schedule_.resize(rows * schedule_width);
  block_is_steady_ = run_on_widest<WhiteningLoops>(
      cascade_.count, LeadBlock{rows, signal, steps, lanes_, 1 + per_distance_.size(), started_,
                                tolerance_, filters_.data(), outputs_.data(), schedule_.data()});
  started_ = true;
}

void Whitener::write_innovations(double* target, size_t stride) const {
  const double* lanes = outputs_.data();
  for (size_t k = 0; k < rows_; ++k) {
    target[k * stride] = lanes[k * lanes_];
  }
  for (size_t i = 1; i <= per_distance_.size(); ++i) {
    const double per_distance = per_distance_[i - 1];
    for (size_t k = 0; k < rows_; ++k) {
      target[k * stride + i] = (lanes[k * lanes_ + i] - lanes[k * lanes_]) * per_distance;
    }
  }
}

size_t Whitener::whiten_alike(RowBlock signals, size_t width, double* target) {
  followers_.resize(signals.stride * most_states);
  width = std::max(width, ringing_);
  run_on_widest<WhiteningLoops>(
      cascade_.count,
      FollowerBlock{signals, padded_length(width), &cascade_,
                    block_is_steady_ ? nullptr : schedule_.data(), followers_.data(), target});
  ringing_ = 0;
  for (size_t i = 0; i < 2 * cascade_.count; ++i) {
    for (size_t column = width; column > ringing_; --column) {
      ringing_ = followers_[i * signals.stride + column - 1] != 0 ? column : ringing_;
    }
  }
  return width;
}

double Whitener::lane_log_determinant(size_t lane) const {
  return filters_[logarithm_field * lanes_ + lane] +
         std::log(filters_[product_field * lanes_ + lane]);
}

double Whitener::log_determinant() const {
  return lane_log_determinant(0);
}

double Whitener::log_determinant_slope(size_t neighbour) const {
  return (lane_log_determinant(neighbour + 1) - log_determinant()) * per_distance_[neighbour];
}

}  // namespace imrep
