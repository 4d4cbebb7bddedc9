#include "support/checks.hpp"

#include <algorithm>
#include <limits>

namespace imrep::test {

double relative_error(const arma::mat& actual, const arma::mat& expected) {
  if (arma::size(actual) != arma::size(expected) || !actual.is_finite()) {
    return std::numeric_limits<double>::infinity();
  }
  const double scale = arma::norm(expected, "fro");
  return arma::norm(actual - expected, "fro") / (scale > 0 ? scale : 1);
}

double root_error(const arma::cx_vec& actual, const arma::cx_vec& expected, double floor) {
  if (actual.n_elem != expected.n_elem || !actual.is_finite()) {
    return std::numeric_limits<double>::infinity();
  }
  arma::cx_vec unmatched = actual;
  double worst = 0;
  for (const std::complex<double> root : expected) {
    const arma::vec distance = arma::abs(unmatched - root);
    worst = std::max(worst, distance.min() / std::max(std::abs(root), floor));
    unmatched.shed_row(distance.index_min());
  }
  return worst;
}

arma::mat gaussian(Random& random, arma::uword rows, arma::uword columns) {
  arma::mat result(rows, columns);
  result.imbue([&] { return random.normal(); });
  return result;
}

arma::mat random_orthogonal(Random& random, arma::uword size) {
  arma::mat q;
  arma::mat r;
  arma::qr(q, r, gaussian(random, size, size));
  return q;
}

std::filesystem::path shared_file(const std::string& name) {
  std::filesystem::path path = std::filesystem::path(IMREP_SHARED_DIR) / name;
  if (std::filesystem::exists(path)) {
    return path;
  }
  BOOST_TEST_MESSAGE("SKIPPED: the reference file " << name << " is absent");
  return {};
}

}  // namespace imrep::test
