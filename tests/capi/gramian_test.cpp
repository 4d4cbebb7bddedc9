#include "imrep/imrep.h"
#include "support/jet_fixtures.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

using GramianHandle = std::unique_ptr<imrep_gramian, decltype(&imrep_gramian_destroy)>;
using StreamHandle = std::unique_ptr<imrep_stream, decltype(&imrep_stream_destroy)>;
using ModelHandle = std::unique_ptr<imrep_model, decltype(&imrep_model_destroy)>;
using OptionsHandle = std::unique_ptr<imrep_options, decltype(&imrep_options_destroy)>;

GramianHandle new_gramian(std::int64_t levels, double window, std::int32_t hold) {
  imrep_gramian* gramian = nullptr;
  BOOST_REQUIRE(imrep_gramian_create(1, 1, levels, 0.01, window, 0, hold, 0, &gramian) == IMREP_OK);
  return {gramian, imrep_gramian_destroy};
}

OptionsHandle stream_option(const char* name, const char* value) {
  imrep_options* options = nullptr;
  BOOST_REQUIRE(imrep_options_create("stream", &options) == IMREP_OK);
  BOOST_REQUIRE(imrep_options_set_text(options, name, value) == IMREP_OK);
  return {options, imrep_options_destroy};
}

// Takes the model over.
StateSpace system_of(imrep_model* model) {
  const ModelHandle owner(model, imrep_model_destroy);
  std::int64_t n = 0;
  BOOST_REQUIRE(imrep_model_sizes(model, &n, nullptr, nullptr, nullptr) == IMREP_OK);
  StateSpace system{arma::mat(n, n), arma::mat(n, 1), arma::mat(1, n), arma::mat(1, 1)};
  BOOST_REQUIRE(imrep_model_state_space(model, system.a.memptr(), n, system.b.memptr(), n,
                                        system.c.memptr(), 1, system.d.memptr(), 1) == IMREP_OK);
  return system;
}

bool fails_with(std::int32_t status, std::int32_t expected, const std::string& words) {
  return status == expected && std::string(imrep_last_error()).find(words) != std::string::npos;
}

}  // namespace

// With l a sum of sines, u = l' + 2 l and y = 3 l are signals of 3 / (s + 2).
BOOST_AUTO_TEST_CASE(exact_jets_give_the_gramian_the_image_and_the_model) {
  const arma::vec t = 0.01 * arma::regspace(0, 999);
  arma::mat latent(1000, 3);
  for (const double omega : {1.0, 2.3, 3.1}) {
    for (uword k = 0; k < 3; ++k) {
      latent.col(k) += std::pow(omega, k) * arma::sin(omega * t + k * arma::datum::pi / 2);
    }
  }
  const arma::mat jets =
      arma::join_rows(latent.tail_cols(2) + 2 * latent.head_cols(2), 3 * latent.head_cols(2));
  const GramianHandle gramian = new_gramian(2, 0.5, IMREP_HOLD_SPLINE);
  BOOST_REQUIRE(imrep_gramian_add_jets(gramian.get(), 1000, jets.memptr(), 1000) == IMREP_OK);

  arma::mat matrix(4, 4);
  BOOST_TEST(imrep_gramian_matrix(gramian.get(), 0, matrix.memptr(), 4) == IMREP_OK);
  BOOST_TEST(relative_error(matrix, 0.01 * jets.t() * jets) < 1e-13);
  BOOST_TEST(imrep_gramian_matrix(gramian.get(), 1, matrix.memptr(), 4) == IMREP_OK);
  BOOST_TEST(relative_error(matrix, 10 * arma::cov(jets, 1)) < 1e-13);

  arma::vec values(4);
  std::int64_t excitation = 0;
  BOOST_TEST(imrep_gramian_spectrum(gramian.get(), values.memptr(), &excitation) == IMREP_OK);
  BOOST_TEST((excitation == 2 && values(2) > 1e-2 && values(3) < 1e-13));

  arma::mat basis(4, 3);
  BOOST_TEST(imrep_gramian_image(gramian.get(), 1, basis.memptr(), 4) == IMREP_OK);
  BOOST_TEST(arma::norm(arma::rowvec{-3, 0, 2, 1} * basis) < 1e-12);
  BOOST_TEST(singular_values(basis).min() > 0.1);

  imrep_model* model = nullptr;
  BOOST_REQUIRE(imrep_gramian_model(gramian.get(), 1, 0, &model) == IMREP_OK);
  BOOST_TEST(response_error(system_of(model), {{-2.0}, {1.0}, {3.0}, {0.0}}) < 1e-12);
}

BOOST_AUTO_TEST_CASE(held_samples_give_the_model_without_half_a_step_of_delay) {
  Random random(1);
  const StateSpace plant = damped_plant(random, 3, 1, 1);
  const Record record = exact_record(plant, random_levels(random, 4000, 1, 20), 0.01);
  const auto error = [&](std::int32_t hold) {
    const GramianHandle gramian = new_gramian(4, 4, hold);
    BOOST_REQUIRE(imrep_gramian_add(gramian.get(), 4000, record.inputs.memptr(), 4000,
                                    record.outputs.memptr(), 4000) == IMREP_OK);
    imrep_model* model = nullptr;
    BOOST_REQUIRE(imrep_gramian_model(gramian.get(), 3, 0, &model) == IMREP_OK);
    return response_error(system_of(model), plant);
  };
  BOOST_TEST(error(IMREP_HOLD_ZOH) < 5e-4);
  BOOST_TEST(error(IMREP_HOLD_SPLINE) > 2e-3);
}

BOOST_AUTO_TEST_CASE(a_gramian_names_what_is_wrong) {
  imrep_gramian* made = nullptr;
  BOOST_TEST(fails_with(imrep_gramian_create(1, 1, 4, 1, 5, 0, 0, 0, &made), IMREP_INVALID_ARGUMENT,
                        "4 levels need 8"));
  BOOST_TEST(fails_with(imrep_gramian_create(1, 1, 4, 1, 50, 2, 0, 0, &made),
                        IMREP_INVALID_ARGUMENT, "alpha is 2"));
  BOOST_TEST(fails_with(imrep_gramian_create(1, 1, 4, 1, 1e300, 0, 0, 0, &made),
                        IMREP_LIMIT_EXCEEDED, "window"));
  const GramianHandle gramian = new_gramian(2, 0.2, IMREP_HOLD_ZOH);
  BOOST_TEST(fails_with(imrep_gramian_spectrum(gramian.get(), nullptr, nullptr),
                        IMREP_INSUFFICIENT_DATA, "too few samples"));
  const arma::vec ones(100, arma::fill::ones);
  BOOST_TEST(
      fails_with(imrep_gramian_add(gramian.get(), 100, ones.memptr(), 99, ones.memptr(), 100),
                 IMREP_INVALID_ARGUMENT, "leading dimension of u"));
  BOOST_TEST(imrep_gramian_add(gramian.get(), 100, ones.memptr(), 100, ones.memptr(), 100) ==
             IMREP_OK);
  imrep_model* model = nullptr;
  BOOST_TEST(fails_with(imrep_gramian_model(gramian.get(), 1, 0, &model), IMREP_INSUFFICIENT_DATA,
                        "exciting only of order 0"));
  BOOST_TEST(fails_with(imrep_gramian_image(gramian.get(), 2, nullptr, 0), IMREP_INVALID_ARGUMENT,
                        "orders from 0 to 1"));
}

BOOST_AUTO_TEST_CASE(a_stored_stream_keeps_its_options_until_they_are_overridden) {
  Random random(2);
  const StateSpace plant = damped_plant(random, 2, 1, 1);
  const Record record = exact_record(plant, random_levels(random, 2000, 1, 5), 0.1);
  imrep_stream* made = nullptr;
  BOOST_REQUIRE(imrep_stream_create(stream_option("order", "1").get(), 1, 1, 0.1, &made) ==
                IMREP_OK);
  StreamHandle stream(made, imrep_stream_destroy);
  BOOST_TEST(imrep_stream_add(made, 2000, record.inputs.memptr(), 2000, record.outputs.memptr(),
                              2000) == IMREP_OK);
  std::int64_t size = 0;
  BOOST_TEST(imrep_stream_serialise(made, 0, nullptr, &size) == IMREP_OK);
  std::vector<char> bytes(size);
  BOOST_TEST(fails_with(imrep_stream_serialise(made, size - 1, bytes.data(), nullptr),
                        IMREP_INVALID_ARGUMENT, "capacity"));
  BOOST_TEST(imrep_stream_serialise(made, size, bytes.data(), nullptr) == IMREP_OK);
  BOOST_REQUIRE(imrep_stream_deserialise(size, bytes.data(), &made) == IMREP_OK);
  stream.reset(made);

  imrep_model* model = nullptr;
  const auto ask = [&](const char* name, const char* value) {
    return imrep_stream_model(made, stream_option(name, value).get(), &model);
  };
  BOOST_REQUIRE(ask("hold", "zoh") == IMREP_OK);
  BOOST_TEST(system_of(model).order() == 1U);
  BOOST_REQUIRE(ask("order", "2") == IMREP_OK);
  BOOST_TEST(response_error(system_of(model), plant) < 1e-5);
  BOOST_TEST(fails_with(ask("order", "5"), IMREP_INVALID_OPTION, "reaches order 2"));
  BOOST_TEST(fails_with(ask("delay", "1"), IMREP_INVALID_OPTION, "fixed when a stream is created"));
}
