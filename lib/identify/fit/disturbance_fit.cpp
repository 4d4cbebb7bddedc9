#include "identify/fit/disturbance_fit.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "identify/fit/linear_fit.hpp"
#include "identify/fit/segment_moments.hpp"
#include "identify/fit/signal_moments.hpp"
#include "linalg/aligned_buffer.hpp"
#include "optimise/trust_region.hpp"
#include "signal/noise/arma_starts.hpp"

namespace imrep {
namespace {

using arma::uword;

// A model, its score, and if asked for, the Gauss-Newton model of the score around it.
struct ScoredArma {
  ArmaModel model;
  double score = 0;
  arma::mat hessian;
  arma::vec gradient;
  double variance = 0;
};

// Over one segment, of the innovation and its derivatives by the first `slopes` parameters. The
// Gram matrix is an upper triangle with padding.
WhitenedGram innovation_gram(const FitData& data, uword segment, const arma::vec& residual,
                             const ArmaModel& model, uword slopes) {
  Whitener whitener = whitener_of(model, slopes > 0);
  const uword stride = slopes > 0 ? padded_length(1 + slopes) : 1;
  WhitenedGram sums{arma::zeros(stride, stride), 0, 0, arma::zeros(slopes)};
  const uword rows = data.segments()[segment].clock.size();
  arma::mat block;
  for (uword first = 0; first < rows; first += block_rows) {
    if (const uword count = std::min(block_rows, rows - first); count != block.n_cols) {
      block.zeros(stride, count);
    }
    whitener.take(block.n_cols, &residual[data.first_row(segment) + first],
                  data.grid_steps(segment, first));
    whitener.write_innovations(block.memptr(), stride);
    if (slopes > 0) {
      add_row_products({block.memptr(), block.n_cols, stride}, 1 + slopes, sums.gram.memptr());
    } else {
      sums.gram[0] += arma::dot(block, block);
    }
  }
  sums.log_determinant = whitener.log_determinant();
  for (uword k = 0; k < slopes; ++k) {
    sums.log_determinant_slopes[k] = whitener.log_determinant_slope(k);
  }
  return sums;
}

class DisturbanceSearch {
 public:
  DisturbanceSearch(const FitData& data, uword output, const arma::vec& residual,
                    double order_penalty)
      : data_(data),
        output_(output),
        residual_(residual),
        with_floor_(data.misfit().is_zero()
                        ? arma::vec()
                        : residual + data.misfit().sample(output, residual.n_elem)),
        count_(std::ranges::count_if(residual, [](double x) { return !std::isnan(x); })),
        order_penalty_(order_penalty) {}

  ScoredArma scored(ArmaModel model, bool with_slopes = false) const {
    const uword size = with_slopes ? model.parameters() : 0;
    arma::mat gram(size + 1, size + 1, arma::fill::zeros);
    arma::vec slopes(size, arma::fill::zeros);
    double log_determinant = restriction_of(data_, model, slopes);
    std::vector<WhitenedGram> sums(model.order() > 0 ? data_.segments().size() : 0);
    run_tasks(sums.size(), [&](std::size_t segment) {
      sums[segment] = innovation_gram(data_, segment, residual_, model, size);
    });
    for (const WhitenedGram& sum : sums) {
      gram += sum.gram(0, 0, arma::size(gram));
      log_determinant += sum.log_determinant;
      slopes += sum.log_determinant_slopes;
    }
    gram += count_ * data_.misfit().moments(output_, model, with_slopes);
    for (uword k = 0; model.order() == 0 && k < residual_.n_elem; ++k) {
      gram[0] += std::isnan(residual_[k]) ? 0 : residual_[k] * residual_[k];
    }
    const double variance = gram[0] / count_ + variance_floor;
    const double score =
        count_ * std::log(variance) + log_determinant + order_penalty_ * model.complexity();
    gram = arma::symmatu(gram) / variance;
    if (!std::isfinite(score) || !gram.is_finite() || !slopes.is_finite()) {
      return {std::move(model), arma::datum::inf, {}, {}};
    }
    gram.shed_row(0);
    return {std::move(model), score, gram.tail_cols(size), -gram.col(0) - slopes / 2, variance};
  }

  DisturbanceFit result_of(const ScoredArma& best) const {
    return {best.model, best.variance,
            (best.score - order_penalty_ * best.model.complexity()) / std::max(count_, 1.0)};
  }

  // Gives up once the score falls too slowly to get below the rival's.
  ScoredArma refined(ScoredArma best, double rival) const {
    constexpr int most_steps = 25;
    constexpr double steps_of_grace = 6;
    constexpr double largest_radius = 2;
    double radius = 1;
    for (int count = 0; count < most_steps && best.model.order() > 0; ++count) {
      if (best.gradient.is_empty()) {
        best = scored(std::move(best.model), true);
      }
      if (!std::isfinite(best.score)) {
        break;
      }
      const QuadraticModel quadratic = within_bounds(best);
      const arma::vec step = quadratic.step_within(radius);
      const double predicted = quadratic.predicted_gain(step);
      // Far ahead of its rival, a model needs no more digits to be chosen.
      if (!(predicted > 0.5 + 0.005 * std::max(rival - best.score, 0.0))) {
        break;
      }
      ArmaModel moved = best.model;
      for (uword k = 0; k < step.n_elem; ++k) {
        moved.parameter(k) += step[k];
      }
      moved.confine();
      ScoredArma trial = scored(std::move(moved));
      const double gain = best.score - trial.score;
      radius = std::min(next_radius(radius, arma::norm(step), gain / predicted), largest_radius);
      if (gain > 0) {
        best = std::move(trial);
      }
      if (best.score - steps_of_grace * std::max(gain, predicted / 4) > rival) {
        break;
      }
    }
    return best;
  }

  bool shrink(ScoredArma& best) const {
    ScoredArma smaller{{}, arma::datum::inf, {}, {}};
    for (ArmaModel& model : reductions_of(best.model)) {
      if (ScoredArma trial = scored(std::move(model)); trial.score < smaller.score) {
        smaller = std::move(trial);
      }
    }
    return replace(best, refined(std::move(smaller), best.score));
  }

  bool grow(ScoredArma& best, uword highest_order) const {
    // A start shows only part of what a factor gains once all roots have moved.
    constexpr double promising = 0.5;
    const ArmaModel base = best.model;
    bool grown = false;
    for (const ArmaStart& start :
         arma_starts(whitened(data_, base, with_floor_.is_empty() ? residual_ : with_floor_))) {
      const uword more = start.factor.order();
      if (base.order() + more <= highest_order && start.gain > promising * more * order_penalty_) {
        grown = replace(best, refined(scored(base * start.factor), best.score)) || grown;
      }
    }
    return grown;
  }

  static bool replace(ScoredArma& best, ScoredArma rival) {
    const bool better = rival.score < best.score;
    if (better) {
      best = std::move(rival);
    }
    return better;
  }

 private:
  // A parameter that presses on its bound stays there.
  static QuadraticModel within_bounds(const ScoredArma& point) {
    arma::vec free(point.gradient.n_elem);
    for (uword k = 0; k < free.n_elem; ++k) {
      free[k] = point.model.presses_on_bound(k, point.gradient[k]) ? 0 : 1;
    }
    return {point.hessian % (free * free.t()), point.gradient % free};
  }

  const FitData& data_;
  uword output_;
  const arma::vec& residual_;
  arma::vec with_floor_;  // for starting values; empty without misfit
  double count_;
  double order_penalty_;
};

}  // namespace

DisturbanceFit select_disturbance(const FitData& data, uword output, const arma::vec& residual,
                                  ArmaModel model, double order_penalty, uword highest_order) {
  constexpr uword fresh_order = 3;
  const DisturbanceSearch search(data, output, residual, order_penalty);
  ScoredArma best = search.scored({});
  const auto grow_to = [&](uword order) {
    while (best.model.order() < order && search.grow(best, order)) {
    }
  };
  // A model that was made for another residual may lie in a valley of its own.
  if (model.order() > 0) {
    grow_to(std::min(model.order() - 1, fresh_order));
    DisturbanceSearch::replace(best, search.refined(search.scored(std::move(model)), best.score));
  }
  grow_to(highest_order);
  while (best.model.order() > 1 && search.shrink(best)) {
  }
  return search.result_of(best);
}

DisturbanceFit judged_disturbance(const FitData& data, uword output, const arma::vec& residual,
                                  ArmaModel model) {
  const DisturbanceSearch search(data, output, residual, 0);
  return search.result_of(search.scored(std::move(model)));
}

}  // namespace imrep
