#include "model/system/standard_errors.hpp"

namespace imrep {

void StandardErrors::add(const arma::mat& by_matrices, const arma::vec& by_delay) {
  constexpr arma::uword batch = 256;
  for (const arma::uword entry : uncertainty_->entries) {
    gradients_.push_back(entry < by_matrices.n_elem ? by_matrices[entry]
                                                    : by_delay(entry - by_matrices.n_elem));
  }
  if (++count_ % batch == 0) {
    finish_batch();
  }
}

void StandardErrors::add(const arma::cx_vec& left, const arma::cx_vec& right,
                         const arma::cx_vec& by_delay) {
  const arma::cx_mat by_matrices = left * right.st();
  add(arma::real(by_matrices), arma::real(by_delay));
  add(arma::imag(by_matrices), arma::imag(by_delay));
}

arma::vec StandardErrors::all() {
  finish_batch();
  return arma::conv_to<arma::vec>::from(errors_);
}

// One pair of channels depends on few of the entries, so the others are passed over.
void StandardErrors::finish_batch() {
  if (gradients_.empty()) {
    errors_.resize(count_, arma::datum::nan);
    return;
  }
  const arma::mat gradients(gradients_.data(), uncertainty_->entries.n_elem,
                            count_ - errors_.size());
  const arma::uvec used = arma::find(arma::sum(arma::abs(gradients), 1));
  const arma::mat effects =
      arma::mat(uncertainty_->factor.rows(used)).t() * arma::mat(gradients.rows(used));
  for (arma::uword k = 0; k < effects.n_cols; ++k) {
    errors_.push_back(effects.col(k).is_finite() ? arma::norm(effects.col(k)) : arma::datum::inf);
  }
  gradients_.clear();
}

}  // namespace imrep
