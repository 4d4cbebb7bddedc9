#include <algorithm>
#include <array>

#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/option_set.hpp"
#include "linalg/tikhonov.hpp"
#include "pencil/embedding.hpp"

struct imrep_pencil {
  imrep::KroneckerStructure value;
};

using namespace imrep;
using namespace imrep::capi;

OptionTable imrep::capi::pencil_options() {
  static constexpr std::array table{
      OptionSpec{"tolerance", IMREP_OPTION_REAL, "(0, 1)", "auto",
                 "Singular values up to this, relative to the norm of the balanced matrix, count "
                 "as zero. By default 1e-12, and more where the staircase magnifies rounding."},
      OptionSpec{"balance", IMREP_OPTION_SWITCH, "yes|no", "yes",
                 "Scale rows and columns by powers of two before any rank is decided."},
  };
  return table;
}

namespace {

arma::SizeMat checked_pencil_size(int64_t rows, int64_t columns) {
  const arma::uword row_count = checked_size(rows, "rows", 0, limits::pencil_size);
  return arma::size(row_count, checked_size(columns, "columns", 0, limits::pencil_size));
}

double checked_lambda(double lambda) {
  require(checked_finite(lambda, "lambda") >= 0, Status::invalid_argument, "lambda is ", lambda,
          " but must not be negative");
  return lambda;
}

void write_indices(const Indices& indices, int64_t* target) {
  if (target != nullptr) {
    std::ranges::copy(indices, target);
  }
}

}  // namespace

int32_t imrep_pencil_create(const imrep_options* options, int64_t rows, int64_t columns,
                            const double* e, int64_t lde, const double* a, int64_t lda,
                            imrep_pencil** pencil) {
  return guarded(__func__, [&] {
    create(pencil, "pencil", [&] {
      const OptionSet set = options_for(options, "pencil");
      const arma::SizeMat size = checked_pencil_size(rows, columns);
      return kronecker_structure(
          {read_matrix(e, lde, size.n_rows, size.n_cols, "E"),
           read_matrix(a, lda, size.n_rows, size.n_cols, "A")},
          {set.real("tolerance"), set.enabled("balance").value_or(true), set.progress});
    });
  });
}

void imrep_pencil_destroy(imrep_pencil* pencil) {
  delete pencil;
}

int32_t imrep_pencil_sizes(const imrep_pencil* pencil, int64_t* rows, int64_t* columns,
                           int64_t* normal_rank, int64_t* right, int64_t* left, int64_t* infinite,
                           int64_t* finite, int64_t* cuts, int64_t* degree, int64_t* stairs) {
  return guarded(__func__, [&] {
    const KroneckerStructure& structure = required(pencil, "pencil").value;
    store(rows, structure.balanced.pencil.rows());
    store(columns, structure.balanced.pencil.columns());
    store(normal_rank, structure.normal_rank());
    store(right, structure.right_indices.size());
    store(left, structure.left_indices.size());
    store(infinite, structure.infinite_blocks.size());
    store(finite, structure.finite_eigenvalues.n_elem);
    store(cuts, structure.cuts.size());
    store(degree, structure.right_indices.empty() ? 0 : structure.right_indices.back());
    store(stairs, embedding_inverse_terms(structure));
  });
}

int32_t imrep_pencil_structure(const imrep_pencil* pencil, int64_t* right_indices,
                               int64_t* left_indices, int64_t* infinite_blocks) {
  return guarded(__func__, [&] {
    const KroneckerStructure& structure = required(pencil, "pencil").value;
    write_indices(structure.right_indices, right_indices);
    write_indices(structure.left_indices, left_indices);
    write_indices(structure.infinite_blocks, infinite_blocks);
  });
}

int32_t imrep_pencil_eigenvalues(const imrep_pencil* pencil, double* re, double* im) {
  return guarded(__func__, [&] {
    write_complex(required(pencil, "pencil").value.finite_eigenvalues, re, im);
  });
}

int32_t imrep_pencil_cuts(const imrep_pencil* pencil, int64_t* rank, double* kept, double* dropped,
                          double* threshold) {
  return guarded(__func__, [&] {
    const std::vector<RankCut>& cuts = required(pencil, "pencil").value.cuts;
    const auto write = [&](auto* target, auto member) {
      if (target != nullptr) {
        std::ranges::transform(cuts, target, member);
      }
    };
    write(rank, &RankCut::rank);
    write(kept, &RankCut::kept);
    write(dropped, &RankCut::dropped);
    write(threshold, &RankCut::threshold);
  });
}

int32_t imrep_pencil_warning_count(const imrep_pencil* pencil, int64_t* count) {
  return guarded(__func__, [&] { store(count, required(pencil, "pencil").value.warnings.size()); });
}

int32_t imrep_pencil_warning(const imrep_pencil* pencil, int64_t index, const char** code,
                             const char** message) {
  return guarded(__func__, [&] {
    write_warning(required(pencil, "pencil").value.warnings, index, code, message);
  });
}

int32_t imrep_pencil_scales(const imrep_pencil* pencil, double* row_scales, double* column_scales) {
  return guarded(__func__, [&] {
    const BalancedPencil& balanced = required(pencil, "pencil").value.balanced;
    write_vector(balanced.row_scales, row_scales);
    write_vector(balanced.column_scales, column_scales);
  });
}

int32_t imrep_pencil_form(const imrep_pencil* pencil, double* e, int64_t lde, double* a,
                          int64_t lda, double* q, int64_t ldq, double* z, int64_t ldz) {
  return guarded(__func__, [&] {
    const KroneckerStructure& structure = required(pencil, "pencil").value;
    const Pencil& balanced = structure.balanced.pencil;
    check_target(e, lde, balanced.rows(), "e");
    check_target(a, lda, balanced.rows(), "a");
    check_target(q, ldq, balanced.rows(), "q");
    check_target(z, ldz, balanced.columns(), "z");
    const Equivalence result = kronecker_like_form(
        balanced, structure.right_indices, structure.infinite_blocks, structure.left_indices);
    write_matrix(result.form.e, e, lde, "e");
    write_matrix(result.form.a, a, lda, "a");
    write_matrix(result.q, q, ldq, "q");
    write_matrix(result.z, z, ldz, "z");
  });
}

int32_t imrep_pencil_null_basis(const imrep_pencil* pencil, double lambda, double* basis,
                                int64_t ldbasis) {
  return guarded(__func__, [&] {
    write_polynomial(null_basis(required(pencil, "pencil").value, checked_lambda(lambda)), basis,
                     ldbasis, "basis");
  });
}

int32_t imrep_pencil_embedding(const imrep_pencil* pencil, double* k, int64_t ldk) {
  return guarded(__func__, [&] {
    write_matrix(embedding_rows(required(pencil, "pencil").value), k, ldk, "k");
  });
}

int32_t imrep_pencil_embedding_inverse(const imrep_pencil* pencil, double lambda, double* inverse,
                                       int64_t ldinverse) {
  return guarded(__func__, [&] {
    write_polynomial(embedding_inverse(required(pencil, "pencil").value, checked_lambda(lambda)),
                     inverse, ldinverse, "inverse");
  });
}

int32_t imrep_tikhonov_inverse(int64_t rows, int64_t columns, const double* a, int64_t lda,
                               double lambda, double* inverse, int64_t ldinverse) {
  return guarded(__func__, [&] {
    const arma::SizeMat size = checked_pencil_size(rows, columns);
    write_matrix(tikhonov_inverse(read_matrix(a, lda, size.n_rows, size.n_cols, "a"), lambda),
                 inverse, ldinverse, "inverse");
  });
}
