#include <numeric>

#include "linalg/dense.hpp"
#include "linalg/polynomial.hpp"
#include "linalg/rotations.hpp"
#include "linalg/tikhonov.hpp"
#include "pencil/embedding.hpp"
#include "support/known_pencils.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

void check_equivalence(const Pencil& pencil, const Equivalence& result, double allowed) {
  BOOST_TEST(relative_error(result.q.t() * result.q, arma::eye(arma::size(result.q))) < 1e-14);
  BOOST_TEST(relative_error(result.z.t() * result.z, arma::eye(arma::size(result.z))) < 1e-14);
  BOOST_TEST(relative_error(result.q * result.form.e * result.z.t(), pencil.e) < allowed);
  BOOST_TEST(relative_error(result.q * result.form.a * result.z.t(), pencil.a) < allowed);
}

// The coefficients of (s e - a) p(s) - constant, side by side.
arma::mat residual_of(const Pencil& pencil, const arma::cube& p, const arma::mat& constant) {
  arma::mat residual;
  arma::mat carried = -constant;
  for (uword k = 0; k < p.n_slices; ++k) {
    residual = arma::join_rows(residual, carried - pencil.a * p.slice(k));
    carried = pencil.e * p.slice(k);
  }
  return arma::join_rows(residual, carried);
}

uword total(const Indices& indices) {
  return std::accumulate(indices.begin(), indices.end(), uword{0});
}

}  // namespace

BOOST_AUTO_TEST_CASE(sweeps_equal_their_rotations_one_by_one) {
  Random random(1);
  for (const uword rows : {1, 2, 5, 9, 23, 50}) {
    for (const uword columns : {1, 3, 4, 13, 37}) {
      const arma::mat a = gaussian(random, rows, columns);
      arma::mat lifted = a.col(0);
      std::vector<Rotation> sweep(rows);
      sweep_into_first(lifted.memptr(), rows, sweep.data());
      arma::mat expected = a;
      for (uword i = rows - 1; i-- > 0;) {
        for (uword j = 0; j < columns; ++j) {
          sweep[i].apply(expected(i, j), expected(i + 1, j));
        }
      }
      arma::mat by_rows = a;
      arma::mat by_columns = a.t();
      rotate_rows({by_rows.memptr(), rows, columns, rows}, sweep.data());
      rotate_columns({by_columns.memptr(), columns, rows, columns}, sweep.data());
      BOOST_TEST(relative_error(expected.col(0), lifted) < 1e-14);
      BOOST_TEST(relative_error(by_rows, expected) < 1e-14);
      BOOST_TEST(relative_error(by_columns.t(), expected) < 1e-14);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_staircase_is_backward_stable_and_has_its_shape) {
  Random random(2);
  for (const uword width : {1, 2, 3, 15}) {
    const Pencil pencil{gaussian(random, 60, 60 + width), gaussian(random, 60, 60 + width)};
    const Staircase result = staircase(pencil, Indices(width, 60 / width), {});
    check_equivalence(pencil, result, 1e-14);
    BOOST_TEST(result.stairs.size() == 60 / width + 1);
    BOOST_TEST(arma::mat(result.form.a.head_cols(60)).is_trimatu());
    BOOST_TEST(arma::abs(result.form.a.diag()).min() > 1e-3);
    for (uword row = 0; row < 60; row += width) {
      BOOST_TEST(result.form.e.submat(row, 0, 59, row + width - 1).is_zero());
    }
  }
}

BOOST_AUTO_TEST_CASE(the_kronecker_like_form_separates_the_four_structures) {
  Random random(3);
  for (int trial = 0; trial < 100; ++trial) {
    const KnownPencil known = random_structure(random, 4);
    const Pencil pencil = hidden(random, known.canonical());
    const Equivalence result = kronecker_like_form(pencil, known.right, known.infinite, known.left);
    check_equivalence(pencil, result, 1e-12);
    uword row = 0;
    uword column = 0;
    for (const KnownPencil& part :
         {KnownPencil{known.right, {}, {}, {}}, KnownPencil{{}, {}, known.infinite, {}},
          KnownPencil{{}, {}, {}, known.finite}, KnownPencil{{}, known.left, {}, {}}}) {
      const arma::SizeMat size = arma::size(part.canonical().a);
      const Pencil block = block_of(result.form, row, column, size);
      BOOST_TEST(part.matches(kronecker_structure(block, {1e-10, false, {}})), "trial " << trial);
      row += size.n_rows;
      const Pencil below =
          block_of(result.form, row, column, arma::size(pencil.rows() - row, size.n_cols));
      BOOST_TEST(arma::accu(below.e != 0) + arma::accu(below.a != 0) == 0U);
      column += size.n_cols;
    }
  }
}

BOOST_AUTO_TEST_CASE(the_null_basis_is_minimal) {
  Random random(4);
  for (int trial = 0; trial < 100; ++trial) {
    KnownPencil known = random_structure(random, 4);
    known.right.push_back(4);
    const Pencil pencil = hidden(random, known.canonical());
    const arma::cube basis = null_basis(kronecker_structure(pencil));
    BOOST_TEST(arma::conv_to<Indices>::from(column_degrees(basis)) == known.right);
    BOOST_TEST(arma::norm(residual_of(pencil, basis, arma::zeros(pencil.rows(), basis.n_cols))) <
               1e-11);
    BOOST_TEST(singular_values(leading_coefficients(basis)).min() > 1e-3);
    BOOST_TEST(singular_values(arma::real(polynomial_value(basis, -0.7))).min() > 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(the_embedding_times_its_series_is_the_identity) {
  Random random(5);
  for (int trial = 0; trial < 100; ++trial) {
    KnownPencil known = random_structure(random, 4);
    known.left.clear();
    known.finite.reset();
    const Pencil pencil = rescaled(random, hidden(random, known.canonical()), trial % 2);
    const KroneckerStructure structure = kronecker_structure(pencil);
    const arma::mat k = embedding_rows(structure);
    BOOST_REQUIRE(k.n_cols == k.n_rows + total(known.right) + total(known.infinite));
    const Pencil square{arma::join_cols(pencil.e, arma::zeros(arma::size(k))),
                        arma::join_cols(pencil.a, -k)};
    const arma::mat identity = arma::eye(k.n_cols, k.n_cols);
    BOOST_TEST(arma::norm(residual_of(square, embedding_inverse(structure), identity)) < 1e-11);
  }
}

BOOST_AUTO_TEST_CASE(an_embedding_is_refused_where_row_rank_is_lost) {
  const auto embed = [](const KnownPencil& known) {
    return [=] { embedding_rows(kronecker_structure(known.canonical())); };
  };
  BOOST_TEST(refuses(embed({{2}, {}, {}, arma::vec{-3}}), Status::no_solution, "at s = -3"));
  BOOST_TEST(refuses(embed({{2}, {1}, {}, {}}), Status::no_solution, "4 rows but rank 3"));
}

BOOST_AUTO_TEST_CASE(lambda_damps_the_series) {
  // For [s, -1], A3 is orthogonal, so that each term shrinks by 1 / (1 + lambda).
  const arma::cube basis =
      null_basis(kronecker_structure(KnownPencil{{1}, {}, {}, {}}.canonical()), 0.25);
  BOOST_TEST(relative_error(arma::abs(arma::vectorise(basis)), arma::vec{0.8, 0, 0, 0.64}) < 1e-15);
}

BOOST_AUTO_TEST_CASE(the_tikhonov_inverse_solves_its_normal_equations) {
  Random random(6);
  const arma::mat a = gaussian(random, 6, 4);
  const arma::mat normal = a.t() * a + 0.3 * arma::eye(4, 4);
  BOOST_TEST(relative_error(normal * tikhonov_inverse(a, 0.3), a.t()) < 1e-14);
  BOOST_TEST(relative_error(tikhonov_inverse(arma::ones(2, 3), 0), arma::ones(3, 2) / 6) < 1e-14);
  BOOST_TEST(tikhonov_inverse(arma::mat(3, 0), 1).n_cols == 3U);
  BOOST_TEST(refuses([&] { tikhonov_inverse(a, -1); }, Status::invalid_argument, "lambda"));
}
