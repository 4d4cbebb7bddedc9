// Fits proposals, and keeps the best fit of every structure that has been tried.
#pragma once

#include <optional>
#include <vector>

#include "identify/fit/refine.hpp"
#include "identify/search/proposals.hpp"
#include "identify/search/search_problem.hpp"

namespace imrep {

struct Entry {
  Fit fit;
  double window = 0;  // of the jets that it came from, or 0
  double score = arma::datum::inf;
  bool spurious = false;  // see SearchProblem::is_spurious; asked only of entries that would lead

  arma::uword order() const { return fit.plant.order(); }
  const Structure& structure() const { return fit.plant.structure; }

  // Any entry that can be a plant beats one that cannot.
  bool beats(const Entry& other, double margin = 0) const {
    return spurious == other.spurious ? score < other.score - margin : other.spurious;
  }
};

using Entries = std::vector<Entry>;

// A score depends on nothing but its fit, and no result on the number of threads.
class CandidatePool {
 public:
  explicit CandidatePool(SearchProblem& problem) : problem_(problem) {}

  SearchProblem& problem() const { return problem_; }
  const FitData& data() const { return problem_.data(); }
  const IdentifySettings& settings() const { return problem_.settings(); }
  const Entries& entries() const { return entries_; }

  // The best `count` proposals with only their linear parameters fitted.
  Entries shortlist(const Proposals& proposals, std::size_t count) const;

  // Refines them side by side, giving up early on those that cannot beat `rival_score` or one
  // another. All are entered; returns the best.
  std::optional<Entry> refine(Entries starts, double rival_score = arma::datum::inf);

  // The same plant under the disturbances that its residuals ask for; empty if it has them.
  std::optional<Entry> with_disturbance_selected(
      const Entry& entry, arma::uword highest_order = highest_arma_order) const;

  void enter(Entry& entry);
  void merge(const CandidatePool& other);
  void rescore();  // after a change of the criterion

  // The best entry of that order, or of any order that the settings allow.
  std::optional<Entry> leader(std::optional<arma::uword> order = std::nullopt) const;

  // The same among all entries, spurious or not, from which a search may still go on.
  std::optional<Entry> lowest_score(std::optional<arma::uword> order = std::nullopt) const;

 private:
  void keep(const Entry& entry);
  Entry scored(Fit fit, double window) const;
  const Entry* find_leader(std::optional<arma::uword> order) const;

  SearchProblem& problem_;
  Entries entries_;
};

}  // namespace imrep
