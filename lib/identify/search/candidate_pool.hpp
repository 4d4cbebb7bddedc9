// Fits proposals, and keeps the best fit of every structure that has been tried.
#pragma once

#include <optional>
#include <vector>

#include "identify/fit/refine.hpp"
#include "identify/search/proposals.hpp"

namespace imrep {

struct Entry {
  Fit fit;
  double window = 0;  // of the jets that it came from, or 0
  double score = arma::datum::inf;
  double idle = 0;      // that part of the score
  double undriven = 0;  // that part of the score, which only an entry that might lead is tested for

  arma::uword order() const { return fit.plant.order(); }
  const Structure& structure() const { return fit.plant.structure; }
  Proposal proposal() const { return {modes_of(fit.plant), structure(), window}; }
};

using Entries = std::vector<Entry>;

// Whether two plants differ only in the values of their parameters, or in their disturbances.
bool same_structure(const ModalPlant& x, const ModalPlant& y);

// In a start of high order, a mode may seem undriven only because others are still missing.
enum class Purpose { choice, starts };

// A score depends on nothing but its fit, and no result on the number of threads.
class CandidatePool {
 public:
  explicit CandidatePool(SearchProblem& problem, Purpose purpose = Purpose::choice)
      : problem_(problem), purpose_(purpose) {}

  SearchProblem& problem() const { return problem_; }
  const FitData& data() const { return problem_.data(); }
  const IdentifySettings& settings() const { return problem_.settings(); }
  const Budget& budget() const { return problem_.budget(); }
  const Entries& entries() const { return entries_; }

  // The best `count` proposals with only their linear parameters fitted.
  Entries shortlist(const Proposals& proposals, std::size_t count) const;

  // Refines them side by side, giving up early on those that cannot beat `rival_score` or one
  // another. All are entered; returns the best.
  std::optional<Entry> refine(Entries starts, double rival_score = arma::datum::inf);

  void enter(Entry& entry);

  // The best entry of that order, or of any order that the settings allow.
  std::optional<Entry> leader(std::optional<arma::uword> order = std::nullopt) const;

 private:
  Entry scored(Fit fit, double window, double idle) const;
  void charge_idle_inputs(Entry& entry) const;
  const Entry* find_leader(std::optional<arma::uword> order) const;

  SearchProblem& problem_;
  Purpose purpose_;
  Entries entries_;
};

}  // namespace imrep
