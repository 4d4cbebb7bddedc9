// Assertions and fixtures that many tests share.
#pragma once

#include <armadillo>
#include <boost/test/unit_test.hpp>
#include <filesystem>
#include <string>

#include "base/error.hpp"
#include "base/random.hpp"

namespace imrep::test {

// |actual - expected| / |expected| in the Frobenius norm; absolute where expected is zero.
double relative_error(const arma::mat& actual, const arma::mat& expected);

// The largest distance, relative to max(|expected|, floor), from an expected value to its match.
double root_error(const arma::cx_vec& actual, const arma::cx_vec& expected, double floor = 1e-12);

arma::mat gaussian(Random& random, arma::uword rows, arma::uword columns);
arma::mat random_orthogonal(Random& random, arma::uword size);

// A file of the reference folder. Where it is absent the result is empty and a skip is printed.
std::filesystem::path shared_file(const std::string& name);

// True when `call` throws an Error of that status whose message contains `words`.
template <class Call>
boost::test_tools::assertion_result refuses(Call&& call, Status status, const std::string& words) {
  boost::test_tools::assertion_result result(false);
  try {
    call();
    result.message() << "nothing was thrown";
  } catch (const Error& error) {
    result = error.status() == status && std::string(error.what()).find(words) != std::string::npos;
    result.message() << "status " << static_cast<int>(error.status()) << ": " << error.what();
  }
  return result;
}

}  // namespace imrep::test
