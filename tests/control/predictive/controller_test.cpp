// The controller beside the textbook's: every past input a state, the Riccati equation by value
// iteration, and the programme by an interior-point method.
#include "control/predictive/controller.hpp"

#include "optimise/box_programme.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

// Two coupled tanks whose valves act after 2 and 5 steps of 1.
Model coupled_tanks() {
  Model model =
      model_around({arma::mat{{-0.1, 0.03}, {0.02, -0.05}}, arma::mat{{0.2, 0.05}, {-0.4, 3}},
                    arma::mat{{1, 0}, {0, 0.1}}, arma::zeros(2, 2)});
  model.input_delay = {2, 5};
  return model;
}

ControlRequest request_within(double limit) {
  const arma::vec endless(2, arma::fill::value(arma::datum::inf));
  const arma::vec limits{limit, limit};
  return {1, 1, {0, 1}, -limits, limits, endless, {}, -endless, endless, {1, 3}, 0};
}

// In the units of the data, z[k+1] = a z[k] + b du[k] for z = (x, u[k-1], ..., u[k-5]).
struct Textbook {
  Textbook(const Model& model, const Controller& controller) {
    const arma::mat transition = arma::expmat(model.system.a);
    const arma::mat held =
        arma::solve(model.system.a, transition - arma::eye(2, 2)) * model.system.b;
    a.submat(0, 0, 1, 1) = transition;
    a(arma::span(0, 1), 4) = held.col(0);
    a(arma::span(0, 1), 11) = held.col(1);
    a.submat(2, 2, 3, 3).eye();
    a.submat(4, 2, 11, 9).eye();
    b.rows(2, 3).eye();
    c.head_cols(2) = model.system.c;
    const LoopPlant& plant = controller.design().plant;
    weights = arma::diagmat(arma::square(plant.weights / plant.output_scales));
    const arma::mat r = arma::diagmat(controller.design().weights.regulator.move_cost /
                                      arma::square(plant.input_scales));
    arma::mat coasting = a;  // a slope leaves out the move that has only just arrived
    coasting.swap_cols(4, 6);
    const arma::mat slopes = (c * coasting - c) * (slope_time / plant.rate);
    const arma::mat q = c.t() * weights * c + slopes.t() * weights * slopes;
    arma::mat cost(12, 12);
    for (int k = 0; k < 500; ++k) {
      curvature = r + b.t() * cost * b;
      gain = arma::solve(curvature, b.t() * cost * a);
      cost = q + gain.t() * r * gain + (a - b * gain).t() * cost * (a - b * gain);
    }
    const arma::mat states = -arma::solve(model.system.a, model.system.b);
    rest = arma::join_cols(states, arma::repmat(arma::eye(2, 2), 5, 1)) *
           arma::inv(model.system.c * states);
  }

  arma::mat a = arma::zeros(12, 12);
  arma::mat b = arma::zeros(12, 2);
  arma::mat c = arma::zeros(2, 12);
  arma::mat weights;
  arma::mat curvature;
  arma::mat gain;
  arma::mat rest;  // per set-point
};

// The best first correction to the regulator's inputs, for corrections that are straight between
// the knots and keep the inputs there within the limit.
arma::vec first_correction(const Textbook& book, const std::vector<arma::uword>& knots,
                           arma::vec away, const arma::vec& target, double limit) {
  const arma::uword unknowns = 2 * knots.size();
  const arma::vec places = arma::conv_to<arma::vec>::from(arma::uvec(knots));
  BoxProgramme programme{arma::zeros(unknowns, unknowns), arma::zeros(unknowns),
                         arma::zeros(0, unknowns),        {},
                         arma::zeros(unknowns),           arma::zeros(unknowns)};
  arma::mat effect(12, unknowns);
  for (arma::uword k = 0, knot = 0; k <= knots.back(); ++k) {
    arma::rowvec shares(knots.size());
    const double past = knot > 0 ? (places[knot] - k) / (places[knot] - places[knot - 1]) : 0;
    shares[knot] = 1 - past;
    shares[knot > 0 ? knot - 1 : 0] += past;
    const arma::mat move = arma::kron(shares, arma::eye(2, 2)) - effect.rows(2, 3);
    const arma::mat departure = move + book.gain * effect;
    programme.hessian += departure.t() * book.curvature * departure;
    effect = book.a * effect + book.b * move;
    away = (book.a - book.b * book.gain) * away;
    if (k == knots[knot]) {
      programme.lower.subvec(2 * knot, 2 * knot + 1) = -limit - target - away.subvec(2, 3);
      programme.upper.subvec(2 * knot, 2 * knot + 1) = limit - target - away.subvec(2, 3);
      ++knot;
    }
  }
  return solve_in_box(programme).value_or(arma::zeros(2)).head(2);
}

}  // namespace

BOOST_AUTO_TEST_CASE(each_step_is_the_riccati_feedback_or_the_programmes_solution) {
  const Model model = coupled_tanks();
  for (const double limit : {1e3, 0.6}) {
    Controller controller(model, request_within(limit));
    const Textbook book(model, controller);
    arma::vec state(12);
    int limited = 0;
    for (int k = 0; k < 60; ++k) {
      const arma::vec setpoints = k < 30 ? arma::vec{1, 0.5} : arma::vec{-0.3, 1.5};
      const arma::vec outputs = book.c * state;
      const std::int32_t flags =
          loop_advance(controller.loop(), setpoints.memptr(), outputs.memptr(), nullptr);
      const arma::vec target = book.rest * setpoints;
      arma::vec expected = state.subvec(2, 3) - book.gain * (state - target);
      if (limit < 1) {
        expected += first_correction(book, controller.design().horizon.knots, state - target,
                                     target.subvec(2, 3), limit);
      }
      BOOST_TEST(arma::norm(arma::vec(controller.loop()->inputs, 2) - expected) <
                 (limit < 1 ? 1e-4 : 1e-9));
      limited += flags == IMREP_STEP_INPUT_LIMITED ? 1 : 0;
      state =
          book.a * state + book.b * (arma::vec(controller.loop()->inputs, 2) - state.subvec(2, 3));
    }
    BOOST_TEST((limit < 1 ? limited > 10 : limited == 0));
  }
}

BOOST_AUTO_TEST_CASE(a_preview_gives_the_optimal_tracking_of_the_textbook) {
  constexpr arma::uword announced = 12;
  const Model model = coupled_tanks();
  ControlRequest request = request_within(arma::datum::inf);
  request.preview = announced;
  Controller controller(model, request);
  const Textbook book(model, controller);
  Random random(1);
  const arma::mat coming = gaussian(random, announced, 2);
  const arma::vec zero(2);
  loop_announce(controller.loop(), announced, coming.memptr(), 1, announced);
  loop_advance(controller.loop(), zero.memptr(), zero.memptr(), nullptr);

  const arma::vec last = coming.row(announced - 1).t();
  arma::vec pull(12);
  for (arma::uword k = announced; k-- > 0;) {
    pull = (book.a - book.b * book.gain).t() * pull +
           book.c.t() * book.weights * (coming.row(k).t() - last);
  }
  const arma::vec expected =
      book.gain * book.rest * last + arma::solve(book.curvature, book.b.t() * pull);
  BOOST_TEST(relative_error(arma::vec(controller.loop()->inputs, 2), expected) < 1e-8);
}
