// The library's own kernels beside the plain formulas.
#include "linalg/aligned_buffer.hpp"
#include "linalg/arrow.hpp"
#include "linalg/column_combination.hpp"
#include "linalg/convolution.hpp"
#include "linalg/row_products.hpp"
#include "optimise/trust_region.hpp"
#include "support/checks.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

// Blocks of orders 1 to 5 and a corner of 4, and the same matrix in full.
std::pair<ArrowMatrix, arma::mat> random_arrow(Random& random) {
  arma::mat full(19, 19, arma::fill::zeros);
  ArrowMatrix arrow;
  for (arma::uword size = 1, first = 0; size <= 5; first += size++) {
    arma::mat jacobian(12, 19, arma::fill::zeros);
    jacobian.cols(first, first + size - 1) = gaussian(random, 12, size);
    jacobian.tail_cols(4) = gaussian(random, 12, 4);
    full += jacobian.t() * jacobian;
    arrow.blocks.push_back(
        {full(first, first, arma::size(size, size)), full(first, 15, arma::size(size, 4))});
  }
  arrow.corner = full(15, 15, arma::size(4, 4));
  return {arrow, full};
}

}  // namespace

BOOST_AUTO_TEST_CASE(gathered_rows_give_the_gram_matrix) {
  Random random(1);
  for (const arma::uword width : {1, 4, 7, 8, 13, 30, 49, 101}) {
    for (const arma::uword rows : {1, 9, 83, 320}) {
      const arma::uword stride = padded_length(width + 3);
      const arma::mat x = arma::resize(gaussian(random, rows, width), rows, stride);
      std::vector<const double*> columns(stride);
      for (arma::uword j = 0; j < stride; ++j) {
        columns[j] = x.colptr(j);
      }
      arma::mat storage(stride, rows);
      const RowBlock block{storage.memptr(), rows, stride};
      gather_columns(columns, block);
      arma::mat gram(stride, stride, arma::fill::ones);
      add_row_products(block, nonzero_width(columns, rows), gram.memptr());
      BOOST_TEST(nonzero_width(columns, rows) == width);
      BOOST_TEST(relative_error(arma::symmatu(gram), 1 + x.t() * x) < 1e-14);
    }
  }
}

BOOST_AUTO_TEST_CASE(columns_combine_in_place_and_skip_what_has_no_weight) {
  Random random(2);
  for (const arma::uword rows : {1, 11, 64, 155}) {
    arma::mat x = gaussian(random, rows, 6);
    arma::mat weights = gaussian(random, 6, 5);
    weights.row(2).zeros();
    arma::mat target = gaussian(random, rows, 5);
    const arma::mat expected = target + x * weights;
    x.col(2).fill(arma::datum::nan);
    combine_columns(rows, target.memptr(), x.memptr(), weights, target.memptr());
    BOOST_TEST(relative_error(target, expected) < 1e-14);
  }
}

BOOST_AUTO_TEST_CASE(spectra_are_the_sums_that_define_them) {
  Random random(3);
  for (const arma::uword size : {1, 2, 8, 512}) {
    const arma::mat x = gaussian(random, size - size / 3, 2);
    const arma::mat angles = 2 * arma::datum::pi / size * arma::regspace(0, size - 1) *
                             arma::regspace(0, x.n_rows - 1).t();
    const arma::cx_mat spectra = spectra_of(x, size);
    BOOST_TEST(relative_error(arma::real(spectra), arma::cos(angles) * x) < 1e-12);
    BOOST_TEST(arma::norm(arma::imag(spectra) + arma::sin(angles) * x) < 1e-12 * size);
    BOOST_TEST(relative_error(signals_of(spectra), arma::resize(x, size, 2)) < 1e-14);
  }
}

BOOST_AUTO_TEST_CASE(an_arrow_solves_like_the_full_matrix) {
  Random random(4);
  auto [arrow, full] = random_arrow(random);
  const arma::vec scales = 1 / arma::sqrt(arrow.diagonal());
  arrow.scale(scales);
  full %= scales * scales.t();
  const arma::vec x = gaussian(random, 19, 1);
  BOOST_TEST(relative_error(full.diag(), arma::ones(19)) < 1e-15);
  BOOST_TEST(relative_error(arrow.times(x), full * x) < 1e-14);
  const ArrowCholesky cholesky = ArrowCholesky::with_least_ridge(arrow);
  BOOST_TEST(relative_error(cholesky.solve(full * x), x) < 1e-11);
  const arma::mat root = cholesky.root_of_inverse();
  BOOST_TEST(relative_error(root * root.t() * full, arma::eye(19, 19)) < 1e-11);
  for (const arma::uword unknown : {3, 17}) {
    arma::vec shift(19, arma::fill::zeros);
    shift[unknown] = -2;
    BOOST_TEST(!ArrowCholesky::of(arrow, shift));
  }
}

BOOST_AUTO_TEST_CASE(undamped_unknowns_act_as_if_they_were_eliminated) {
  Random random(5);
  const auto [arrow, full] = random_arrow(random);
  const arma::vec gradient = 100 * gaussian(random, 19, 1);
  const arma::uvec linear{0, 4, 10, 15, 16};
  arma::vec damped(19, arma::fill::ones);
  damped(linear).zeros();
  const arma::uvec rest = arma::find(damped);
  const arma::mat weights = arma::solve(full(linear, linear), full(linear, rest)).eval().t();
  const QuadraticModel reduced(full(rest, rest) - weights * full(linear, rest),
                               gradient(rest) - weights * gradient(linear));
  const QuadraticModel whole(arrow, gradient, damped);
  const arma::vec step = whole.step_within(0.5);
  BOOST_TEST(relative_error(step(rest), reduced.step_within(0.5)) < 1e-9);
  BOOST_TEST(std::abs(whole.length_of(step) - 0.5) < 0.08);
}
