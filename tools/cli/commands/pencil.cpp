#include <algorithm>
#include <cmath>

#include "base/json_text.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "io/read/matrix_file.hpp"
#include "library.hpp"

namespace imrep::cli {
namespace {

using PencilHandle = Handle<imrep_pencil, imrep_pencil_destroy>;
using IndexList = std::vector<std::int64_t>;

struct PencilFacts {
  explicit PencilFacts(const imrep_pencil* pencil) {
    std::int64_t right = 0;
    std::int64_t left = 0;
    std::int64_t infinite = 0;
    std::int64_t finite = 0;
    std::int64_t count = 0;
    check(imrep_pencil_sizes(pencil, &rows, &columns, &normal_rank, &right, &left, &infinite,
                             &finite, &count, &degree, &stairs));
    right_indices.resize(right);
    left_indices.resize(left);
    infinite_blocks.resize(infinite);
    check(imrep_pencil_structure(pencil, right_indices.data(), left_indices.data(),
                                 infinite_blocks.data()));
    eigenvalues = Matrix(finite, 2);
    check(imrep_pencil_eigenvalues(pencil, eigenvalues.column(0), eigenvalues.column(1)));
    ranks.resize(count);
    cuts = Matrix(count, 3);
    check(imrep_pencil_cuts(pencil, ranks.data(), cuts.column(0), cuts.column(1), cuts.column(2)));
    warnings = warnings_of(pencil, imrep_pencil_warning_count, imrep_pencil_warning);
  }

  std::int64_t rows = 0;
  std::int64_t columns = 0;
  std::int64_t normal_rank = 0;
  std::int64_t degree = 0;
  std::int64_t stairs = 0;
  IndexList right_indices;
  IndexList left_indices;
  IndexList infinite_blocks;
  IndexList ranks;
  Matrix eigenvalues;  // real and imaginary part
  Matrix cuts;         // kept, dropped, threshold
  std::vector<Warning> warnings;
};

// A matrix to print; a polynomial one has its `terms` coefficients side by side.
struct NamedMatrix {
  std::string name;
  Matrix values;
  std::int64_t terms = 0;
};

void add_kronecker_form(const imrep_pencil* pencil, const PencilFacts& facts,
                        std::vector<NamedMatrix>& matrices) {
  Matrix e(facts.rows, facts.columns);
  Matrix a(facts.rows, facts.columns);
  Matrix q(facts.rows, facts.rows);
  Matrix z(facts.columns, facts.columns);
  check(imrep_pencil_form(pencil, e.data(), e.ld(), a.data(), a.ld(), q.data(), q.ld(), z.data(),
                          z.ld()));
  Matrix row_scales(1, facts.rows);
  Matrix column_scales(1, facts.columns);
  check(imrep_pencil_scales(pencil, row_scales.data(), column_scales.data()));
  matrices.insert(matrices.end(), {{"row_scales", std::move(row_scales)},
                                   {"column_scales", std::move(column_scales)},
                                   {"form_E", std::move(e)},
                                   {"form_A", std::move(a)},
                                   {"Q", std::move(q)},
                                   {"Z", std::move(z)}});
}

// Refused before it is allocated, as the number of its terms grows with the pencil too.
NamedMatrix polynomial_to_print(const std::string& name, std::int64_t rows, std::int64_t columns,
                                std::int64_t terms) {
  constexpr std::int64_t most_entries = 25'000'000;
  if (rows * columns * terms > most_entries) {
    refuse(name, " would have ", rows * columns * terms, " entries, past the limit of ",
           most_entries);
  }
  return {name, Matrix(rows, columns * terms), terms};
}

void add_null_basis(const imrep_pencil* pencil, const PencilFacts& facts, double lambda,
                    std::vector<NamedMatrix>& matrices) {
  Matrix& basis =
      matrices
          .emplace_back(polynomial_to_print("null_basis", facts.columns,
                                            std::ssize(facts.right_indices), facts.degree + 1))
          .values;
  check(imrep_pencil_null_basis(pencil, lambda, basis.data(), basis.ld()));
}

void add_embedding(const imrep_pencil* pencil, const PencilFacts& facts, double lambda,
                   std::vector<NamedMatrix>& matrices) {
  Matrix k(std::ssize(facts.right_indices), facts.columns);
  check(imrep_pencil_embedding(pencil, k.data(), k.ld()));
  matrices.push_back({"K", std::move(k)});
  Matrix& inverse =
      matrices
          .emplace_back(polynomial_to_print("inverse", facts.columns, facts.columns, facts.stairs))
          .values;
  check(imrep_pencil_embedding_inverse(pencil, lambda, inverse.data(), inverse.ld()));
}

std::vector<std::vector<double>> rows_of_term(const Matrix& matrix, std::int64_t term,
                                              std::int64_t terms) {
  const std::int64_t width = matrix.columns / std::max<std::int64_t>(terms, 1);
  std::vector<std::vector<double>> rows(matrix.rows);
  for (std::int64_t i = 0; i < matrix.rows; ++i) {
    for (std::int64_t j = 0; j < width; ++j) {
      rows[i].push_back(matrix(i, term * width + j) + 0.0);  // no -0
    }
  }
  return rows;
}

void print_pencil_json(const PencilFacts& facts, const std::vector<NamedMatrix>& matrices) {
  std::vector<Json> cuts;
  for (std::int64_t k = 0; k < facts.cuts.rows; ++k) {
    cuts.push_back(Json::object({{"rank", facts.ranks[k]},
                                 {"kept", facts.cuts(k, 0)},
                                 {"dropped", facts.cuts(k, 1)},
                                 {"threshold", facts.cuts(k, 2)}}));
  }
  std::vector<Json> warnings;
  warnings.reserve(facts.warnings.size());
  for (const Warning& warning : facts.warnings) {
    warnings.push_back(Json::object({{"code", warning.code}, {"message", warning.message}}));
  }
  std::vector<Json::Field> fields{{"rows", facts.rows},
                                  {"columns", facts.columns},
                                  {"normal_rank", facts.normal_rank},
                                  {"right_indices", facts.right_indices},
                                  {"left_indices", facts.left_indices},
                                  {"infinite_blocks", facts.infinite_blocks},
                                  {"finite_eigenvalues", rows_of_term(facts.eigenvalues, 0, 1)},
                                  {"rank_cuts", Json::array(cuts)},
                                  {"warnings", Json::array(warnings)}};
  for (const auto& [name, values, terms] : matrices) {
    std::vector<Json> coefficients;
    for (std::int64_t k = 0; k < std::max<std::int64_t>(terms, 1); ++k) {
      coefficients.emplace_back(rows_of_term(values, k, terms));
    }
    fields.emplace_back(name, terms > 0 ? Json::array(coefficients) : coefficients[0]);
  }
  print(Json::object(fields).text());
}

std::string index_list_text(const IndexList& indices) {
  std::vector<std::string> words(indices.size());
  std::ranges::transform(indices, words.begin(), [](std::int64_t k) { return to_text(k); });
  return words.empty() ? "none" : join(words);
}

std::string right_aligned(const std::string& words, std::size_t width) {
  return std::string(std::max(width, words.size() + 1) - words.size(), ' ') + words;
}

void print_pencil_structure(const PencilFacts& facts) {
  print(text("size                ", facts.rows, " x ", facts.columns));
  print(text("normal rank         ", facts.normal_rank));
  print(text("right indices       ", index_list_text(facts.right_indices)));
  print(text("left indices        ", index_list_text(facts.left_indices)));
  print(text("infinite blocks     ", index_list_text(facts.infinite_blocks)));
  print(text("finite eigenvalues  ",
             facts.eigenvalues.rows > 0 ? to_text(facts.eigenvalues.rows) : "none"));
  for (std::int64_t k = 0; k < facts.eigenvalues.rows; ++k) {
    const double imaginary = facts.eigenvalues(k, 1);
    print(text("  ", to_text(facts.eigenvalues(k, 0) + 0.0, 10),
               imaginary == 0
                   ? ""
                   : text(imaginary > 0 ? " + " : " - ", to_text(std::abs(imaginary), 10), "i")));
  }
}

void print_rank_cuts(const PencilFacts& facts, bool all) {
  double kept = 0;
  double dropped = 0;
  std::string table = "\n  cut  of  rank       kept    dropped  threshold";
  for (std::int64_t k = 0; k < facts.cuts.rows; ++k) {
    kept = facts.ranks[k] > 0 && (kept == 0 || facts.cuts(k, 0) < kept) ? facts.cuts(k, 0) : kept;
    dropped = std::max(dropped, facts.cuts(k, 1));
    table += text("\n", right_aligned(to_text(k + 1), 5), k == 0 ? "   E" : "   A",
                  right_aligned(to_text(facts.ranks[k]), 6));
    for (std::int64_t j = 0; j < facts.cuts.columns; ++j) {
      table += right_aligned(to_text(facts.cuts(k, j), 2), 11);
    }
  }
  if (facts.cuts.rows > 0) {
    print(text("rank cuts           ", facts.cuts.rows, "; smallest value kept ", to_text(kept, 2),
               ", largest dropped ", to_text(dropped, 2), all ? table : ""));
  }
}

void print_named_matrix(const NamedMatrix& matrix) {
  for (std::int64_t k = 0; k < std::max<std::int64_t>(matrix.terms, 1); ++k) {
    print(text("\n", matrix.name, matrix.terms > 0 ? text(", coefficient of s^", k) : ""));
    for (const std::vector<double>& row : rows_of_term(matrix.values, k, matrix.terms)) {
      std::string line;
      for (const double value : row) {
        line += right_aligned(to_text(value), 13);
      }
      print(line);
    }
  }
}

PencilHandle load_pencil(const std::string& e_path, const std::string& a_path,
                         const TextFormat& format, const imrep_options* options) {
  const Matrix e = read_matrix(e_path, format);
  const Matrix a = read_matrix(a_path, format);
  if (e.rows != a.rows || e.columns != a.columns) {
    refuse("E and A must have the same size, but ", e_path, " is ", e.rows, " x ", e.columns,
           " and ", a_path, " is ", a.rows, " x ", a.columns);
  }
  PencilHandle pencil;
  check(imrep_pencil_create(options, a.rows, a.columns, e.data(), e.ld(), a.data(), a.ld(),
                            pencil.out()));
  return pencil;
}

}  // namespace

void run_pencil(Arguments& arguments) {
  std::string e_path;
  std::string a_path;
  bool json = false;
  bool cuts = false;
  bool form = false;
  bool null_basis = false;
  bool embedding = false;
  double lambda = 0;
  TextFormat format;
  const Options options = make_options("pencil");
  arguments.input("E", e_path, "The matrix E, one row a line");
  arguments.input("A", a_path, "The matrix A, of the same size");
  arguments.flag("--json", json, "Print the result as JSON, with all digits and every rank cut");
  arguments.flag("--cuts", cuts, "List the singular values on both sides of every rank cut");
  arguments.flag("--form", form, "Add the Kronecker-like form, with Q, Z and the balancing scales");
  arguments.flag("--null-basis", null_basis, "Add a minimal basis of the right null space");
  arguments.flag("--embedding", embedding,
                 "Add the K that makes [sE - A; K] unimodular, and the inverse of that");
  arguments.option("--lambda", "X", &lambda,
                   "Tikhonov parameter of the null basis and the inverse (default: 0)");
  arguments.library_options(options);
  add_format_options(arguments, format);
  arguments.parse();
  if (lambda < 0) {
    misuse("--lambda must not be negative");
  }
  if (arguments.given("--lambda") && !null_basis && !embedding) {
    misuse("--lambda needs --null-basis or --embedding");
  }

  follow_progress(options);
  const PencilHandle pencil = load_pencil(e_path, a_path, format, options);
  const PencilFacts facts(pencil);
  print_warnings(facts.warnings);
  std::vector<NamedMatrix> matrices;
  if (form) {
    add_kronecker_form(pencil, facts, matrices);
  }
  if (null_basis) {
    add_null_basis(pencil, facts, lambda, matrices);
  }
  if (embedding) {
    add_embedding(pencil, facts, lambda, matrices);
  }
  if (json) {
    print_pencil_json(facts, matrices);
    return;
  }
  print_pencil_structure(facts);
  print_rank_cuts(facts, cuts);
  std::ranges::for_each(matrices, print_named_matrix);
}

}  // namespace imrep::cli
