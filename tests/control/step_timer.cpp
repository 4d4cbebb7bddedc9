// For tools/bench/control_speed.py: runs a controller in a noisy loop, and prints as JSON the
// programme of each step, its solution, and the least time that the step took in several runs.
// Usage: step_timer CHANNELS inputs|rates|outputs
#include <chrono>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "base/random.hpp"
#include "control/owned_solver.hpp"
#include "control/predictive/controller.hpp"
#include "model/system/discretisation.hpp"
#include "support/models.hpp"

namespace imrep::test {
namespace {

using arma::uword;

constexpr uword timed_steps = 600;
constexpr int timed_runs = 5;

// Two lags in a row for each channel, coupled, behind dead times of 3 to 9 steps.
Model timed_plant(uword channels) {
  Random random(1);
  StateSpace system{arma::zeros(2 * channels, 2 * channels), arma::zeros(2 * channels, channels),
                    arma::zeros(channels, 2 * channels), arma::zeros(channels, channels)};
  for (uword i = 0; i < channels; ++i) {
    const double slow = 1 / random.uniform(15, 30);
    const double fast = 1 / random.uniform(4, 8);
    system.a.submat(2 * i, 2 * i, arma::size(2, 2)) = arma::mat{{-slow, 0}, {fast, -fast}};
    for (uword j = 0; j < channels; ++j) {
      system.b(2 * i, j) = slow * (i == j ? 1 : random.uniform(-0.4, 0.4));
    }
    system.c(i, 2 * i + 1) = 1;
  }
  Model model = model_around(system);
  model.input_delay = 3 + 2 * arma::regspace(0, static_cast<double>(channels - 1));
  return model;
}

// A peer runs between calls of Python, which leave the first-level cache cold; so does this.
template <class Work>
void keep_least_time(double& least, const Work& work) {
  static std::vector<char> other_work(1 << 17);
  for (char& byte : other_work) {
    ++byte;
  }
  const auto start = std::chrono::steady_clock::now();
  work();
  least = std::min(least,
                   std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
}

nlohmann::json columns_of(const arma::mat& matrix) {
  nlohmann::json columns;
  for (uword j = 0; j < matrix.n_cols; ++j) {
    columns.push_back(std::vector(matrix.begin_col(j), matrix.end_col(j)));
  }
  return columns;
}

nlohmann::json timed_loop(uword channels, std::string_view limits) {
  const Model model = timed_plant(channels);
  const arma::vec one = arma::ones(channels);
  const arma::vec outputs = one * (limits == "outputs" ? 0.8 : arma::datum::inf);
  const arma::vec rates = one * (limits == "inputs" ? arma::datum::inf : 0.3);
  const arma::uvec all = arma::regspace<arma::uvec>(0, channels - 1);
  Controller controller(model,
                        {1, 1, all, -1.5 * one, 1.5 * one, rates, {}, -outputs, outputs, one});
  const Horizon& horizon = controller.design().horizon;
  device::Loop* const loop = controller.loop();
  const arma::vec softness(loop->tables->programme.softness, horizon.rows.n_rows);
  const DiscreteModel plant = discretise(model.system, model.input_delay, Hold::zoh, 1);
  arma::mat lower(horizon.rows.n_rows, timed_steps);
  arma::mat upper(arma::size(lower));
  arma::mat solutions(horizon.rows.n_cols, timed_steps);
  std::vector<double> step_times(timed_steps, 1);
  std::vector<double> solver_times(timed_steps, 1);
  for (int run = 0; run < timed_runs; ++run) {
    Random random(2);
    loop_restart(loop);
    OwnedSolver solver(horizon.rows, softness);
    arma::vec state(plant.system.order());
    arma::vec setpoints(channels);
    arma::mat inputs(channels, timed_steps);
    for (uword k = 0; k < timed_steps; ++k) {
      if (k % 30 == 5) {
        setpoints.imbue([&] { return random.uniform(-1, 1); });
      }
      arma::vec measured = plant.system.c * state;
      measured.transform([&](double value) { return value + 0.01 * random.normal(); });
      keep_least_time(step_times[k],
                      [&] { loop_advance(loop, setpoints.memptr(), measured.memptr(), nullptr); });
      std::copy_n(loop->solver.lower, lower.n_rows, lower.colptr(k));
      std::copy_n(loop->solver.upper, upper.n_rows, upper.colptr(k));
      std::copy_n(loop->solver.solution, solutions.n_rows, solutions.colptr(k));
      keep_least_time(solver_times[k],
                      [&] { solver.solve(lower.colptr(k), upper.colptr(k), 9999); });
      std::copy_n(loop->inputs, channels, inputs.colptr(k));
      state = plant.system.a * state;
      for (uword j = 0; j < channels; ++j) {
        state += plant.system.b.col(j) * (k >= plant.lags[j] ? inputs(j, k - plant.lags[j]) : 0);
      }
    }
  }
  return {{"rows", columns_of(horizon.rows.t())},
          {"cost_root", columns_of(horizon.cost_root.t())},
          {"softness", columns_of(softness)[0]},
          {"lower", columns_of(lower)},
          {"upper", columns_of(upper)},
          {"solutions", columns_of(solutions)},
          {"step_times", step_times},
          {"solver_times", solver_times}};
}

}  // namespace
}  // namespace imrep::test

int main(int count, char** words) {
  if (count == 3) {
    std::puts(imrep::test::timed_loop(std::stoul(words[1]), words[2]).dump().c_str());
  }
  return count == 3 ? 0 : 2;
}
