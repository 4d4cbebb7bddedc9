#include "linalg/dense.hpp"
#include "support/known_pencils.hpp"

using namespace imrep;
using namespace imrep::test;

namespace {

bool warns(const KroneckerStructure& structure, const std::string& code) {
  return std::ranges::any_of(structure.warnings, [&](const Warning& w) { return w.code == code; });
}

Pencil with_noise(Random& random, const Pencil& pencil, double size) {
  const auto noisy = [&](const arma::mat& a) -> arma::mat {
    return a + size * arma::norm(a, "inf") * gaussian(random, a.n_rows, a.n_cols);
  };
  return {noisy(pencil.e), noisy(pencil.a)};
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_thousand_hidden_structures_are_found) {
  Random random(1);
  for (int trial = 0; trial < 1000; ++trial) {
    const KnownPencil known = random_structure(random, 5);
    const KroneckerStructure found = kronecker_structure(hidden(random, known.canonical()));
    BOOST_TEST_CONTEXT("trial " << trial) {
      BOOST_REQUIRE(known.matches(found));
      BOOST_TEST(root_error(found.finite_eigenvalues, eigenvalues(known.finite), 1) < 1e-8);
      BOOST_TEST(found.normal_rank() == found.balanced.pencil.rows() - known.left.size());
    }
  }
}

BOOST_AUTO_TEST_CASE(empty_and_zero_pencils_have_indices_of_zero) {
  for (const auto& [rows, columns] : {std::pair{0U, 0U}, {3, 0}, {0, 2}, {2, 3}}) {
    const KnownPencil known{Indices(columns, 0), Indices(rows, 0), {}, {}};
    const KroneckerStructure found = kronecker_structure(known.canonical());
    BOOST_TEST(known.matches(found));
    BOOST_TEST(found.normal_rank() == 0U);
    BOOST_TEST(found.warnings.empty());
  }
}

BOOST_AUTO_TEST_CASE(units_of_rows_columns_and_time_do_not_matter) {
  Random random(2);
  for (int trial = 0; trial < 200; ++trial) {
    const KnownPencil known = random_structure(random, 4);
    const Pencil plain = known.canonical();
    Pencil pencil = rescaled(random, trial % 2 == 0 ? plain : hidden(random, plain), 6);
    const double time = random_scales(random, 1, 6)(0);
    pencil.e *= time;
    const KroneckerStructure found = kronecker_structure(pencil);
    BOOST_TEST_CONTEXT("trial " << trial) {
      BOOST_REQUIRE(known.matches(found));
      BOOST_TEST(root_error(found.finite_eigenvalues * time, eigenvalues(known.finite), 1) < 1e-8);
    }
  }
}

BOOST_AUTO_TEST_CASE(entries_near_the_ends_of_the_range_are_handled) {
  Random random(3);
  const KnownPencil known{{2}, {1}, {3}, arma::vec{-2}};
  const Pencil pencil = hidden(random, known.canonical());
  for (const double size : {1e-300, 1e300}) {
    const KroneckerStructure found = kronecker_structure({pencil.e * size, pencil.a * size});
    BOOST_TEST(known.matches(found));
    BOOST_TEST(root_error(found.finite_eigenvalues, arma::cx_vec{{-2, 0}}) < 1e-10);
  }
}

BOOST_AUTO_TEST_CASE(balancing_does_not_magnify_rounding_noise) {
  Random random(4);
  for (int trial = 0; trial < 100; ++trial) {
    const KnownPencil known = random_structure(random, 4);
    const Pencil scaled = rescaled(random, known.canonical(), trial % 2 == 0 ? 0 : 1.5);
    BOOST_TEST(known.matches(kronecker_structure(with_noise(random, scaled, 1e-17))),
               "trial " << trial);
  }
}

BOOST_AUTO_TEST_CASE(noise_is_found_in_any_units_or_else_there_is_a_warning) {
  Random random(9);
  for (const auto& [decades, most_wrong] : {std::pair{4, 1}, {6, 2}, {10, 12}}) {
    int wrong = 0;
    for (int trial = 0; trial < 100; ++trial) {
      const KnownPencil known = random_structure(random, 4);
      const Pencil noisy = with_noise(random, known.canonical(), trial % 2 == 0 ? 1e-17 : 1e-15);
      const KroneckerStructure found = kronecker_structure(rescaled(random, noisy, decades));
      // In a single row or column, noise is just data in a small unit.
      if (!known.matches(found) && std::min(noisy.rows(), noisy.columns()) > 1) {
        ++wrong;
        BOOST_TEST(!found.warnings.empty(), decades << " decades, trial " << trial);
      }
    }
    BOOST_TEST(wrong <= most_wrong);
  }
}

BOOST_AUTO_TEST_CASE(an_entry_taken_for_noise_is_reported_and_can_be_kept) {
  const Pencil pencil{arma::diagmat(arma::vec{1, 1e-17}), arma::eye(2, 2)};
  const KroneckerStructure cleared = kronecker_structure(pencil);
  BOOST_TEST(cleared.infinite_blocks == Indices{1});
  BOOST_TEST(warns(cleared, "negligible_entries"));
  const KroneckerStructure kept = kronecker_structure(pencil, {1e-20, true, {}});
  BOOST_TEST(root_error(kept.finite_eigenvalues, arma::cx_vec{{1, 0}, {1e17, 0}}) < 1e-12);

  // Where E and A agree that a row is small, it is in other units.
  const KroneckerStructure units = kronecker_structure(
      {arma::diagmat(arma::vec{1e10, 1e-10}), arma::diagmat(arma::vec{2e10, 3e-10})});
  BOOST_TEST(root_error(units.finite_eigenvalues, arma::cx_vec{{2, 0}, {3, 0}}) < 1e-14);
  BOOST_TEST(units.warnings.empty());
}

BOOST_AUTO_TEST_CASE(long_chains_need_more_than_a_fixed_tolerance) {
  Random random(5);
  const KnownPencil known{{14}, {12}, {10}, arma::diagmat(arma::vec{-5, 0.1, 4})};
  const Pencil pencil = hidden(random, known.canonical());
  BOOST_TEST(known.matches(kronecker_structure(pencil)));
  BOOST_TEST(!known.matches(kronecker_structure(pencil, {1e-12, true, {}})));
}

BOOST_AUTO_TEST_CASE(large_pencils_with_wide_stairs_are_found) {
  Random random(6);
  KnownPencil known{Indices(15, 2), Indices(14, 1), Indices(13, 2), gaussian(random, 9, 9)};
  known.right.push_back(12);
  const KroneckerStructure found = kronecker_structure(hidden(random, known.canonical()));
  BOOST_TEST(known.matches(found));
  BOOST_TEST(root_error(found.finite_eigenvalues, eigenvalues(known.finite), 1) < 1e-7);
  const KnownPencil generic{{75, 76}, {}, {}, {}};
  BOOST_TEST(generic.matches(
      kronecker_structure({gaussian(random, 151, 153), gaussian(random, 151, 153)})));
}

// For [sI - F, -B], the stairs are the blocks under the diagonal of F in a basis of its Krylov
// space.
BOOST_AUTO_TEST_CASE(the_stairs_of_a_large_dense_pencil_are_those_of_block_arnoldi) {
  Random random(10);
  for (const auto& [n, m] : {std::pair<uword, uword>{69, 2}, {70, 3}, {83, 4}}) {
    const arma::mat f = gaussian(random, n, n);
    arma::mat block = gaussian(random, n, m);
    const Pencil pencil{arma::eye(n, n + m), arma::join_rows(f, block)};
    const KroneckerStructure found = kronecker_structure(hidden(random, pencil), {{}, false, {}});
    BOOST_REQUIRE(found.cuts.size() > n / m);
    arma::mat basis(n, 0);
    for (uword stair = 1; stair <= n / m; ++stair) {
      for (int pass = 0; pass < 2 && stair > 1; ++pass) {
        block -= arma::mat(basis * (basis.t() * block));
      }
      const Svd svd = thin_svd(block);
      BOOST_TEST(found.cuts[stair].kept * arma::norm(pencil.a, "fro") == svd.s.min(),
                 boost::test_tools::tolerance(1e-7));
      basis.insert_cols(basis.n_cols, svd.u);
      block = f * svd.u;
    }
  }
}

BOOST_AUTO_TEST_CASE(a_cut_shows_both_sides_and_follows_the_tolerance) {
  Random random(7);
  const Pencil pencil = hidden(random, {arma::diagmat(arma::vec{0.8, 0.6, 1e-9}), arma::eye(3, 3)});
  const KroneckerStructure strict = kronecker_structure(pencil, {{}, false, {}});
  BOOST_TEST(strict.cuts[0].rank == 3U);
  BOOST_TEST(std::abs(strict.cuts[0].kept - 1e-9) < 1e-14);
  BOOST_TEST(warns(strict, "close_call"));
  const KroneckerStructure loose = kronecker_structure(pencil, {1e-5, false, {}});
  BOOST_TEST(loose.infinite_blocks == Indices{1});
  BOOST_TEST(std::abs(loose.cuts[0].kept - 0.6) < 1e-14);
  BOOST_TEST(std::abs(loose.cuts[0].dropped - 1e-9) < 1e-14);
  BOOST_TEST(loose.cuts[0].threshold == 1e-5);
  BOOST_TEST(loose.warnings.empty());
  BOOST_TEST(warns(kronecker_structure(pencil, {2e-9, false, {}}), "close_call"));
}

BOOST_AUTO_TEST_CASE(a_tolerance_recovers_the_structure_of_noisy_data) {
  Random random(8);
  const KnownPencil known{{0, 2}, {1}, {2}, arma::vec{0.5}};
  for (const Pencil& exact : {known.canonical(), hidden(random, known.canonical())}) {
    BOOST_TEST(
        known.matches(kronecker_structure(with_noise(random, exact, 1e-9), {1e-6, true, {}})));
  }
}
